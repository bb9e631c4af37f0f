#include "permulearn/experiments/program.hpp"

int main(int argc, char** argv) { return permulearn::run_program(argc, argv); }
