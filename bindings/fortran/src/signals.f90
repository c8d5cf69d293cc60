module galpha_signals
  use galpha_handles
  implicit none
  private
  public :: galpha_signal_callback, galpha_signal_table

  !> One number that depends on time.
  type, public, extends(galpha_handle) :: galpha_signal
  contains
    procedure :: free
  end type

contains

  recursive function galpha_signal_callback(signal, derivatives, data, status) result(new)
    procedure(galpha_signal_procedure) :: signal
    integer, intent(in), optional :: derivatives
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(galpha_signal) :: new
    type(callback), pointer :: record
    record => new_callback(data)
    record%signal => signal
    call report(c_galpha_signal_callback(c_funloc(call_force), i32(or_else(derivatives, 0)), c_loc(record), &
      new%c_handle), status)
    call adopt(new, record)
  end function

  recursive function galpha_signal_table(times, values, outside, status) result(new)
    real(c_double), intent(in) :: times(:), values(:)
    integer, intent(in) :: outside
    integer, intent(out), optional :: status
    type(galpha_signal) :: new
    if (differs('size(values)', length(values), length(times), status)) return
    call report(c_galpha_signal_table(length(times), times, values, i32(outside), new%c_handle), status)
  end function

  impure elemental subroutine free(self)
    class(galpha_signal), intent(inout) :: self
    call c_galpha_signal_free(self%c_handle)
    call forget(self)
  end subroutine
end module
