Private Sub Workbook_Open()
    PSHXL_DESCRIBE
End Sub
