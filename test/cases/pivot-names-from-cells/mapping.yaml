version: 1
document:
  products/product:
    $group: sku
    "@sku": ${sku}
    attribute: { $each: row, $name: "${attr}", $value: "${value}" }
