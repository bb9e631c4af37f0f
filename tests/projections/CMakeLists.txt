permulearn_tests(projections permulearn::projections)
set_tests_properties(projections PROPERTIES COST 10)  # The longest, so it starts first.
