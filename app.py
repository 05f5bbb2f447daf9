from toplanner.ui.plan_page import show

show()
