extends: [recommended-strict]
telemetry: "off"
rules:
  # The health checks take no input, so they have no 4xx answer.
  operation-4xx-response: "off"
