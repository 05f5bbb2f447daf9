from toplanner.ui.compare.page import show

show()
