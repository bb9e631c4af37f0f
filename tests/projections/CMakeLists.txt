permulearn_tests(projections permulearn::projections)
