version: 1
document:
  r/row:
    $each: row
    b: ${b}
    c:
      text()[1]: "${b}"
      text()[2]: ""
    d: {$cdata: true, $value: "${b}"}
output: { emptyElements: pair }
