module galpha_animations
  use galpha_handles
  use galpha_spaces
  implicit none
  private

  !> An animation for ParaView.
  type, public, extends(galpha_handle) :: galpha_series
  contains
    procedure :: free
    procedure, private :: write_field, write_fields
    generic :: write => write_field, write_fields
  end type

  interface galpha_series
    module procedure new_series
  end interface

contains

  recursive function new_series(space, path, parts, status) result(new)
    type(galpha_space), intent(in) :: space
    character(*), intent(in) :: path
    integer, intent(in), optional :: parts
    integer, intent(out), optional :: status
    type(galpha_series) :: new
    call report(c_galpha_series_new(space%c_handle, c_string(path), i32(or_else(parts, 0)), new%c_handle), status)
  end function

  impure elemental subroutine free(self)
    class(galpha_series), intent(inout) :: self
    call c_galpha_series_free(self%c_handle)
    call forget(self)
  end subroutine

  recursive subroutine write_field(self, t, names, fields, status)
    class(galpha_series), intent(in) :: self
    real(c_double), intent(in) :: t, fields(:)
    character(*), intent(in) :: names
    integer, intent(out), optional :: status
    call report(c_galpha_series_write(self%c_handle, t, c_string(names), length(fields), fields), status)
  end subroutine

  recursive subroutine write_fields(self, t, names, fields, status)
    class(galpha_series), intent(in) :: self
    real(c_double), intent(in) :: t, fields(:, :)
    character(*), intent(in) :: names
    integer, intent(out), optional :: status
    if (wrong_field_count(names, fields, status)) return
    call write_field(self, t, names, [fields], status)
  end subroutine
end module
