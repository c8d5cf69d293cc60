! The part of galpha_integrator that holds loads and supports.
module galpha_loads
  use galpha_handles
  use galpha_settings
  use galpha_signals
  use galpha_spaces
  implicit none
  private

  type, public, abstract, extends(integrator_settings) :: integrator_loads
  contains
    procedure :: set_force, remove_force, add_load, add_ground_acceleration, clear_loads
    procedure :: set_internal_force, remove_internal_force
    procedure :: fix, prescribe, prescribe_scaled, fix_boundary, prescribe_boundary
  end type

contains

  recursive subroutine set_force(self, force, derivatives, data, status)
    class(integrator_loads), intent(in) :: self
    procedure(galpha_force_procedure) :: force
    integer, intent(in), optional :: derivatives
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(callback), pointer :: record
    record => new_callback(data)
    record%force => force
    call report(c_galpha_integrator_set_force(self%c_handle, c_funloc(call_force), i32(or_else(derivatives, 0)), &
      c_loc(record)), status)
    call settle(self, record, AS_FORCE, status)
  end subroutine

  recursive subroutine remove_force(self, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(out), optional :: status
    call report(c_galpha_integrator_set_force(self%c_handle, c_null_funptr, i32(0), c_null_ptr), status)
    if (.not. failed(status)) call release(self, AS_FORCE)
  end subroutine

  recursive subroutine add_load(self, vector, signal, status)
    class(integrator_loads), intent(in) :: self
    real(c_double), intent(in) :: vector(:)
    type(galpha_signal), intent(in) :: signal
    integer, intent(out), optional :: status
    call report(c_galpha_integrator_add_load(self%c_handle, length(vector), vector, signal%c_handle), status)
    if (.not. failed(status)) call inherit(self, signal, AS_LOAD)
  end subroutine

  recursive subroutine add_ground_acceleration(self, direction, signal, status)
    class(integrator_loads), intent(in) :: self
    real(c_double), intent(in) :: direction(:)
    type(galpha_signal), intent(in) :: signal
    integer, intent(out), optional :: status
    call report(c_galpha_integrator_add_ground_acceleration(self%c_handle, length(direction), direction, &
      signal%c_handle), status)
    if (.not. failed(status)) call inherit(self, signal, AS_LOAD)
  end subroutine

  recursive subroutine clear_loads(self, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(out), optional :: status
    call report(c_galpha_integrator_clear_loads(self%c_handle), status)
    if (failed(status)) return
    call release(self, AS_FORCE)
    call release(self, AS_LOAD)
  end subroutine

  recursive subroutine set_internal_force(self, force, data, status)
    class(integrator_loads), intent(in) :: self
    procedure(galpha_internal_force_procedure) :: force
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(callback), pointer :: record
    record => new_callback(data)
    record%internal_force => force
    call report(c_galpha_integrator_set_internal_force(self%c_handle, c_funloc(call_internal_force), c_loc(record)), &
      status)
    call settle(self, record, AS_INTERNAL_FORCE, status)
  end subroutine

  recursive subroutine remove_internal_force(self, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(out), optional :: status
    call report(c_galpha_integrator_set_internal_force(self%c_handle, c_null_funptr, c_null_ptr), status)
    if (.not. failed(status)) call release(self, AS_INTERNAL_FORCE)
  end subroutine

  !> Holds `unknowns` at `values`, or at zero.
  recursive subroutine fix(self, unknowns, values, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(in) :: unknowns(:)
    real(c_double), intent(in), optional :: values(:)
    integer, intent(out), optional :: status
    real(c_double), allocatable, target :: copy(:)
    if (refused(any(unknowns < 1), 'unknowns count from 1', status)) return
    if (present(values)) then
      if (differs('size(values)', length(values), i64(size(unknowns)), status)) return
      allocate (copy(size(values)), source=values)
    end if
    call report(c_galpha_integrator_fix(self%c_handle, i64(size(unknowns)), i64(unknowns) - 1, address(copy)), status)
  end subroutine

  recursive subroutine prescribe(self, unknowns, motion, derivatives, data, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(in) :: unknowns(:)
    procedure(galpha_force_procedure) :: motion
    integer, intent(in), optional :: derivatives
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(callback), pointer :: record
    if (refused(any(unknowns < 1), 'unknowns count from 1', status)) return
    record => new_callback(data)
    record%force => motion
    call report(c_galpha_integrator_prescribe(self%c_handle, i64(size(unknowns)), i64(unknowns) - 1, &
      c_funloc(call_force), i32(or_else(derivatives, 0)), c_loc(record)), status)
    call settle(self, record, FOR_GOOD, status)
  end subroutine

  recursive subroutine prescribe_scaled(self, unknowns, amplitudes, signal, status)
    class(integrator_loads), intent(in) :: self
    integer, intent(in) :: unknowns(:)
    real(c_double), intent(in) :: amplitudes(:)
    type(galpha_signal), intent(in) :: signal
    integer, intent(out), optional :: status
    if (refused(any(unknowns < 1), 'unknowns count from 1', status)) return
    if (differs('size(amplitudes)', length(amplitudes), i64(size(unknowns)), status)) return
    call report(c_galpha_integrator_prescribe_scaled(self%c_handle, length(amplitudes), i64(unknowns) - 1, &
      amplitudes, signal%c_handle), status)
    if (.not. failed(status)) call inherit(self, signal, FOR_GOOD)
  end subroutine

  !> Holds `component`, or every component, at `values` or at zero.
  recursive subroutine fix_boundary(self, space, boundary, values, component, data, status)
    class(integrator_loads), intent(in) :: self
    type(galpha_space), intent(in) :: space
    character(*), intent(in) :: boundary
    procedure(galpha_field_procedure), optional :: values
    integer, intent(in), optional :: component
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(callback), target :: record
    type(c_funptr) :: c_values
    type(choice) :: chosen
    if (bad_choice(chosen, boundary, component, status)) return
    c_values = c_null_funptr
    if (present(values)) then
      call lend_field(record, values, data)
      c_values = c_funloc(call_field)
    end if
    call report(c_galpha_integrator_fix_boundary(self%c_handle, space%c_handle, chosen%boundary, chosen%component, &
      c_values, c_loc(record)), status)
  end subroutine

  recursive subroutine prescribe_boundary(self, space, boundary, motion, component, derivatives, data, status)
    class(integrator_loads), intent(in) :: self
    type(galpha_space), intent(in) :: space
    character(*), intent(in) :: boundary
    procedure(galpha_motion_procedure) :: motion
    integer, intent(in), optional :: component, derivatives
    class(*), target, optional :: data
    integer, intent(out), optional :: status
    type(callback), pointer :: record
    type(choice) :: chosen
    if (bad_choice(chosen, boundary, component, status)) return
    record => new_callback(data)
    record%motion => motion
    call report(c_galpha_integrator_prescribe_boundary(self%c_handle, space%c_handle, chosen%boundary, &
      chosen%component, c_funloc(call_motion), i32(or_else(derivatives, 0)), c_loc(record)), status)
    call settle(self, record, FOR_GOOD, status)
  end subroutine
end module
