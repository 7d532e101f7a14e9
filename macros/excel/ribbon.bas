' ---- pshxl: the ribbon ----
' These only ask and show. The work is in pshxl/hosts/actions.py, whose answer starts with a status and words.

Private Function Act(ByVal arguments As Variant) As Variant
    #If Mac Then
        Act = AskMac(arguments)
    #Else
        Act = AskWindows("button", arguments)
    #End If
End Function

Private Sub Tell(ByRef answer As Variant)
    MsgBox answer(0, 1), IIf(answer(0, 0) = "ok", vbInformation, vbExclamation), "pshxl"
End Sub

Private Function NamedRange(ByVal rangeName As String) As Range
    On Error Resume Next
    Set NamedRange = ActiveWorkbook.Names(rangeName).RefersToRange
    On Error GoTo 0
    If NamedRange Is Nothing Then Err.Raise 1006, Description:="This workbook has no range named " & rangeName & "."
End Function

' Empty if the user cancels, or will not replace the file.
Private Function PathToWrite(ByVal suggested As String) As String
    Dim chosen As Variant, ending As String
    ending = Right$(suggested, 5)
    #If Mac Then
        chosen = Application.GetSaveAsFilename(suggested)
    #Else
        chosen = Application.GetSaveAsFilename(suggested, "Workbook (*" & ending & "), *" & ending)
    #End If
    If VarType(chosen) <> vbString Then Exit Function
    If LCase$(Right$(chosen, 5)) <> ending Then chosen = chosen & ending
    If FileExists(chosen) Then
        If MsgBox("Replace " & chosen & "?", vbYesNo + vbQuestion + vbDefaultButton2, "pshxl") <> vbYes Then Exit Function
    End If
    PathToWrite = chosen
End Function

' Python reads a copy, so the user's file is neither saved nor sought on OneDrive.
Private Sub ActOnCopy(ByVal actionName As String, ByVal target As String)
    Dim copyPath As String
    #If Mac Then
        copyPath = Environ("HOME") & "/pshxl-copy.xlsm"
    #Else
        copyPath = Environ("TEMP") & "\pshxl-copy-" & CStr(GetCurrentProcessId()) & ".xlsm"
    #End If
    ActiveWorkbook.SaveCopyAs copyPath
    If target = "" Then
        Tell Act(Array(actionName, copyPath))
    Else
        Tell Act(Array(actionName, copyPath, target, ActiveWorkbook.FullName))
    End If
    Kill copyPath
End Sub

Private Sub MakeWorkbook()
    Dim answer As Variant, example As Variant, target As String
    answer = Act(Array("examples"))
    example = Application.InputBox(answer(0, 1), "pshxl", Type:=2)
    If VarType(example) <> vbString Then Exit Sub
    target = PathToWrite("estimate.xlsm")
    If target = "" Then Exit Sub
    answer = Act(Array("new", target, example))
    If answer(0, 0) = "ok" Then
        Workbooks.Open target
    Else
        Tell answer
    End If
End Sub

Private Sub ImportPrices()
    Dim target As Range, chosen As Variant, answer As Variant, node As String, grid() As Variant, r As Long, c As Long
    Set target = NamedRange("prices")
    #If Mac Then
        chosen = Application.GetOpenFilename()
    #Else
        chosen = Application.GetOpenFilename(Title:="Price downloads", MultiSelect:=True)
    #End If
    If IsArray(chosen) Then chosen = Join(chosen, "|")
    If VarType(chosen) <> vbString Then Exit Sub
    Do
        answer = Act(Array("prices", chosen, node))
        If answer(0, 0) <> "node" Then Exit Do
        node = InputBox(answer(0, 1), "pshxl")
        If node = "" Then Exit Sub
    Loop
    If answer(0, 0) = "ok" Then
        ReDim grid(1 To UBound(answer, 1), 0 To UBound(answer, 2))
        For r = 1 To UBound(answer, 1)
            For c = 0 To UBound(answer, 2)
                grid(r, c) = answer(r, c)
            Next c
        Next r
        target.ClearContents
        target.Resize(UBound(answer, 1), UBound(answer, 2) + 1).Value2 = grid
        NamedRange("prices_source").Value2 = answer(0, 2)
    End If
    Tell answer
End Sub

Private Sub ClearOverrides()
    Dim costLines As Range, arguments() As Variant, answer As Variant, at As Long
    Set costLines = NamedRange("override_cells")
    If MsgBox("Clear every override and its reason? It cannot be undone.", vbYesNo + vbQuestion + vbDefaultButton2, "pshxl") <> vbYes Then Exit Sub
    ReDim arguments(0 To costLines.Columns.Count)
    arguments(0) = "override_columns"
    For at = 1 To costLines.Columns.Count
        arguments(at) = costLines.Cells(1, at).Value2
    Next at
    answer = Act(arguments)
    If answer(0, 0) <> "ok" Then Tell answer
    For at = 1 To UBound(answer, 1)
        If IsNumeric(answer(at, 0)) Then costLines.Cells(2, answer(at, 0)).Resize(costLines.Rows.Count - 1).ClearContents
    Next at
End Sub

Private Sub Recalculate()
    #If Mac Then
        FillResults
    #Else
        Application.CalculateFull
    #End If
End Sub

Public Sub PSHXL_BUTTON(control As IRibbonControl)
    Dim target As String
    On Error GoTo failed
    Select Case control.ID
        Case "pshxlNew"
            MakeWorkbook
        Case "pshxlPrices"
            ImportPrices
        Case "pshxlExport"
            target = PathToWrite("export.xlsx")
            If target <> "" Then ActOnCopy "export", target
        Case "pshxlClear"
            ClearOverrides
        Case "pshxlCheck"
            ActOnCopy "check", ""
        Case "pshxlRecalculate"
            Recalculate
        Case "pshxlRestart"
            #If Mac Then
            #Else
                KillPy
            #End If
            Recalculate
    End Select
    Exit Sub
failed:
    MsgBox Err.Description, vbExclamation, "pshxl"
End Sub

' Excel keeps the wizard's texts only for the session, and will not set them while a workbook is an add-in.
Public Sub PSHXL_DESCRIBE()
    Dim wasSaved As Boolean, wasAddin As Boolean
    wasSaved = ThisWorkbook.Saved
    wasAddin = ThisWorkbook.IsAddin
    On Error Resume Next
    If wasAddin Then ThisWorkbook.IsAddin = False
    DescribeFunctions
    If wasAddin Then ThisWorkbook.IsAddin = True
    ThisWorkbook.Saved = wasSaved
End Sub
