permulearn_tests(environments permulearn::environments)
