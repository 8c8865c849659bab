# Groups by key inside groups by key: 120 customers, each with many small orders, and totals at both levels.
version: 1
extends: nested.yaml
document:
  orders:
    order: null
    customer:
      $group: customer
      "@name": ${customer}
      "@total": ${=sum(qty * price)}
      order:
        $group: order_id
        "@id": ${order_id}
        "@total": ${=sum(qty * price)}
        placed: ${placed}
        status: ${status}
        line:
          $each: row
          "@sku": ${sku}
          description: ${description}
          qty: ${qty}
          price: ${price}
