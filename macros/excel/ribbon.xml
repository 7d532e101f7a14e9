<customUI xmlns="http://schemas.microsoft.com/office/2006/01/customui">
  <ribbon>
    <tabs>
      <tab id="pshxlTab" label="pshxl">
        <group id="pshxlFiles" label="Files">
          <button id="pshxlNew" label="New workbook" size="large" imageMso="FileNew" onAction="PSHXL_BUTTON" supertip="Start a live workbook from an example."/>
          <button id="pshxlPrices" label="Import prices" size="large" imageMso="ImportTextFile" onAction="PSHXL_BUTTON" supertip="Replace the Prices sheet with a market operator's downloads."/>
          <button id="pshxlExport" label="Export" size="large" imageMso="FileSaveAs" onAction="PSHXL_BUTTON" supertip="Write a filled copy that needs no Python."/>
        </group>
        <group id="pshxlEstimate" label="Estimate">
          <button id="pshxlCheck" label="Check" size="large" imageMso="ErrorChecking" onAction="PSHXL_BUTTON" supertip="List every error and warning, with its cell."/>
          <button id="pshxlClear" label="Clear overrides" size="large" imageMso="Clear" onAction="PSHXL_BUTTON" supertip="Empty the override cells of the cost sheet, after asking."/>
        </group>
        <group id="pshxlPython" label="Python">
          <button id="pshxlRecalculate" label="Recalculate" size="large" imageMso="CalculateNow" onAction="PSHXL_BUTTON" supertip="On a Mac, press this after an edit."/>
          <button id="pshxlRestart" label="Restart Python" size="large" imageMso="Refresh" onAction="PSHXL_BUTTON" supertip="Stop Python, and recalculate with a new one."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
