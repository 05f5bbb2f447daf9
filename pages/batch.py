from toplanner.ui.batch_page import show

show()
