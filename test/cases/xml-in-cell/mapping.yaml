version: 1
fields: { text: xml }
document:
  resources/string: { $each: row, "@name": "${key}", text(): "${text}" }
