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
  "method": "polygon",
  "grade": 3,
  "resolution": "0.1 arcsec",
  "absolute_zero": true
 },
 "standards": {
  "polygon": {
   "name": "24-face polygon",
   "serial": "S1",
   "certificate": "C-24-",
   "issuer": "NIM",
   "valid_until": "2099-12-31",
   "faces": 24,
   "deviations": "poly.csv",
   "uncertainty": {
    "U": "0.3 arcsec",
    "k": 2
   },
   "class": 3
  },
  "autocollimator": {
   "name": "Autocollimator",
   "serial": "S1",
   "certificate": "C-AUT",
   "issuer": "NIM",
   "valid_until": "2099-12-31",
   "division": "0.01 arcsec",
   "range": "1000 arcsec",
   "uncertainty": {
    "band": "0.2 arcsec"
   }
  }
 },
 "data": {
  "division": "division.csv",
  "repeatability": "rep.csv",
  "reversal": "rev.csv"
 }
}