' ---- pshxl ----
#If Mac Then
#Else
    Private Declare PtrSafe Function GetCurrentProcessId Lib "KERNEL32" () As Long
#End If
' On a Mac: the calls that Python has answered, and those that wait for it.
Private answers As Collection
Private waiting As Collection
