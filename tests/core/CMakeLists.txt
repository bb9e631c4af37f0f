permulearn_tests(core)
