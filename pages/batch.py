from toplanner.ui.benchmarks.page import show

show()
