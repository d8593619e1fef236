{
 "procedure": "encoder",
 "item": {
  "name": "Angle encoder",
  "maker": "Acme",
  "model": "RE-90",
  "serial": "E1001"
 },
 "customer": {
  "name": "Kunde GmbH",
  "address": "Hauptstr. 1, Jena"
 },
 "date": "2026-12-20",
 "settings": {
  "method": "table",
  "grade": 3,
  "resolution": "0.1 arcsec",
  "absolute_zero": false,
  "repeatability": "0.3 arcsec"
 },
 "standards": {
  "table": {
   "name": "Rotary table",
   "serial": "S1",
   "certificate": "C-ROT",
   "issuer": "NIM",
   "valid_until": "2099-12-31",
   "division": "0.1 arcsec",
   "uncertainty": {
    "band": "1.0 arcsec"
   }
  }
 },
 "data": {
  "division": "division.csv"
 }
}