from toplanner.ui.instance_page import show

show()
