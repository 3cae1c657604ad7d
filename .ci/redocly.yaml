extends: [recommended-strict]
rules:
  info-license: off # the project has no licence file to point to
  info-license-strict: off
  no-invalid-media-type-examples: error
  no-invalid-parameter-examples: error
