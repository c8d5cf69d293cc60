! A call that fails and has no `status` must print its message and stop the program.
program stops
  use galpha
  implicit none
  type(galpha_operator) :: op
  op = galpha_operator_read_matrix_market('absent.mtx')
end program
