{
 "procedure": "plate",
 "item": {
  "name": "Dot plate",
  "maker": "Acme",
  "model": "DP-100",
  "serial": "P1001"
 },
 "customer": {
  "name": "Kunde GmbH",
  "address": "Hauptstr. 1, Jena"
 },
 "date": "2026-12-20",
 "settings": {
  "feature": "dot",
  "rows": 11,
  "columns": 11,
  "pitch": "10.0 mm",
  "temperature": "21.5 °C"
 },
 "standards": {
  "cmm": {
   "name": "Optical CMM",
   "serial": "S1",
   "certificate": "C-OPT",
   "issuer": "NIM",
   "valid_until": "2099-12-31",
   "uncertainty": {
    "U": "0.15 um",
    "per_length": "1.11 um/m",
    "k": 2
   }
  },
  "environment": {
   "name": "Thermometer",
   "serial": "S1",
   "certificate": "C-THE",
   "issuer": "NIM",
   "valid_until": "2099-12-31",
   "uncertainty": {
    "U": "0.1 K",
    "k": 2
   }
  }
 },
 "data": {
  "centres": "centres.csv",
  "repeats": "repeats.csv"
 }
}