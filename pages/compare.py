from toplanner.ui.compare_page import show

show()
