from toplanner.ui.instance.page import show

show()
