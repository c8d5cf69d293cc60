! Assertions for the Fortran tests. A test is a program that ends with `call finish()`.
module checks
  use, intrinsic :: iso_fortran_env, only: dp => real64, int8, int32, int64, error_unit
  use galpha
  implicit none

  real(dp), parameter :: pi = acos(-1.0_dp)
  integer, private :: passed = 0, failed = 0

  ! The `data` of a callback, which stops the call once it has run `limit` times.
  type :: tally
    integer :: calls = 0, limit = huge(0)
  end type

  interface near
    module procedure near_scalar, near_vector
  end interface

contains

  subroutine check(what, holds)
    character(*), intent(in) :: what
    logical, intent(in) :: holds
    if (holds) then
      passed = passed + 1
    else
      failed = failed + 1
      write (error_unit, '(2a)') 'FAILED ', what
    end if
  end subroutine

  subroutine near_scalar(what, found, expected, tolerance)
    character(*), intent(in) :: what
    real(dp), intent(in) :: found, expected
    real(dp), intent(in), optional :: tolerance
    call near_vector(what, [found], [expected], tolerance)
  end subroutine

  subroutine near_vector(what, found, expected, tolerance)
    character(*), intent(in) :: what
    real(dp), intent(in) :: found(:), expected(:)
    real(dp), intent(in), optional :: tolerance
    real(dp) :: bound
    logical :: holds
    bound = 1e-10_dp
    if (present(tolerance)) bound = tolerance
    holds = size(found) == size(expected)
    if (holds) holds = all(abs(found - expected) <= bound)
    call check(what, holds)
    if (.not. holds) write (error_unit, *) 'found', found, 'expected', expected
  end subroutine

  subroutine same(what, found, expected)
    character(*), intent(in) :: what
    integer, intent(in) :: found(:), expected(:)
    call near(what, real(found, dp), real(expected, dp))
  end subroutine

  subroutine refused(status, expected, words)
    integer, intent(in) :: status, expected
    character(*), intent(in) :: words
    character(:), allocatable :: message
    message = galpha_last_error()
    call check('a refusal with "'//words//'": '//message, status == expected .and. index(message, words) > 0)
  end subroutine

  subroutine count_call(context)
    type(galpha_context), intent(inout) :: context
    if (.not. associated(context%data)) return
    select type (counter => context%data)
    type is (tally)
      counter%calls = counter%calls + 1
      context%stop = counter%calls >= counter%limit
    end select
  end subroutine

  subroutine write_lines(path, lines)
    character(*), intent(in) :: path, lines(:)
    integer :: unit, i
    open (newunit=unit, file=path, status='replace', action='write')
    write (unit, '(a)') (trim(lines(i)), i=1, size(lines))
    close (unit)
  end subroutine

  logical function file_has(path, words)
    character(*), intent(in) :: path, words
    character(:), allocatable :: text
    integer :: unit, bytes
    open (newunit=unit, file=path, status='old', action='read', access='stream')
    inquire (unit, size=bytes)
    allocate (character(bytes) :: text)
    read (unit) text
    close (unit)
    file_has = index(text, words) > 0
  end function

  subroutine finish()
    print '(i0, a, i0, a)', passed, ' passed, ', failed, ' failed'
    if (failed > 0 .or. passed == 0) error stop 1
  end subroutine
end module
