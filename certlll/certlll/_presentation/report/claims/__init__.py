"""An audited claim as HTML, for the report and for notebooks alike. It is loaded only when one is shown."""
