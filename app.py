from toplanner.ui.plan.page import show

show()
