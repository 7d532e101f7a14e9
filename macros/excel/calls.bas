' ---- pshxl: reaching Python ----
' Only the user's own settings say which Python runs, and the command is constant: no workbook has a say in either.

' A formula can name even a private function, so those that write files or start programs refuse a cell.
Private Function FromCell() As Boolean
    FromCell = (TypeName(Application.Caller) = "Range")
End Function

Private Function GetConfig(ByVal configKey As String, Optional ByVal fallback As String = "") As String
    Dim found As String
    GetConfig = fallback
    If GetConfigFromFile(GetConfigFilePath(), configKey, found) Then GetConfig = found
End Function

Private Function Interpreter() As String
    #If Mac Then
        Interpreter = GetConfig("INTERPRETER_MAC")
    #Else
        Interpreter = GetConfig("INTERPRETER_WIN")
    #End If
    If Interpreter = "" Then Err.Raise 1002, Description:="pshxl is not set up for this user. Run 'pshxl install'."
End Function

Private Function XLPyCommand() As String
    #If Mac Then
    #Else
        XLPyCommand = """" & Interpreter() & """ " & SERVER_ARGUMENTS & " $(CLSID) " & CStr(GetCurrentProcessId())
    #End If
End Function

' A range goes over as its values, which is quicker than Python asking for them.
Private Function ValuesOf(ByVal argument As Variant) As Variant
    Dim area As Range, lastRow As Long
    If Not IsObject(argument) Then
        ValuesOf = argument
        Exit Function
    End If
    Set area = argument
    If area.Areas.Count > 1 Then Err.Raise 1003, Description:="Give one rectangle of cells, not several."
    If area.Rows.Count > 500000 Then
        lastRow = area.Worksheet.UsedRange.Row + area.Worksheet.UsedRange.Rows.Count - 1
        If lastRow >= area.Row And lastRow < area.Row + area.Rows.Count Then Set area = area.Resize(lastRow - area.Row + 1)
    End If
    If area.Worksheet.Parent.Date1904 Then
        ValuesOf = area.Value
    Else
        ValuesOf = area.Value2
    End If
End Function

Private Function AskWindows(ByVal functionName As String, ByVal arguments As Variant) As Variant
    If Left$(functionName, 4) <> "PSH_" And FromCell() Then Exit Function
    On Error GoTo again
    AskWindows = XLPy.CallUDF(SHIM_MODULE, functionName, arguments)
    Exit Function
again:
    Resume restarted
restarted:
    ' Python may have died since the last call.
    On Error GoTo 0
    KillPy
    AskWindows = XLPy.CallUDF(SHIM_MODULE, functionName, arguments)
End Function

' A result or an error value. Never the error's text, which SUM would take as 0; only PSH_CHECK gives words.
Private Function CellCall(ByVal functionName As String, ByVal arguments As Variant) As Variant
    Dim answer As Variant, at As Long, checking As Boolean
    CellCall = CVErr(xlErrNA)
    If Left$(functionName, 4) <> "PSH_" Then Exit Function
    On Error GoTo failed
    For at = LBound(arguments) To UBound(arguments)
        If IsObject(arguments(at)) Then arguments(at) = ValuesOf(arguments(at))
    Next at
    checking = (functionName = "PSH_CHECK")
    If VarType(arguments(0)) = vbString Then checking = checking Or (arguments(0) = "PSH_CHECK")
    #If Mac Then
        answer = Remembered(RequestLine(functionName, arguments))
    #Else
        answer = AskWindows(functionName, arguments)
    #End If
    If VarType(answer) = vbString Then
        If answer = FAILED_MARK Then answer = CVErr(xlErrValue)
    End If
    CellCall = answer
    Exit Function
failed:
    If checking Then CellCall = Array("error", Left$(Err.Description, 255))
End Function
