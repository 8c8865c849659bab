# Every row in a new order, by a number and then by a text.
version: 1
extends: nested.yaml
document:
  orders:
    order: null
    line:
      $each: row
      $sort: [-price, sku]
      "@order": ${order_id}
      "@sku": ${sku}
      placed: ${placed}
      status: ${status}
      description: ${description}
      qty: ${qty}
      price: ${price}
