<?xml version='1.0' encoding='utf-8'?>
<dcc:digitalCalibrationCertificate schemaVersion="3.3.0" xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:schemaLocation="https://ptb.de/dcc https://ptb.de/dcc/v3.3.0/dcc.xsd">
  <dcc:administrativeData>
    <dcc:dccSoftware>
      <dcc:software>
        <dcc:name>
          <dcc:content lang="en">metrolab</dcc:content>
        </dcc:name>
        <dcc:release>0.1.0</dcc:release>
      </dcc:software>
    </dcc:dccSoftware>
    <dcc:coreData>
      <dcc:countryCodeISO3166_1>ZZ</dcc:countryCodeISO3166_1>
      <dcc:usedLangCodeISO639_1>en</dcc:usedLangCodeISO639_1>
      <dcc:mandatoryLangCodeISO639_1>en</dcc:mandatoryLangCodeISO639_1>
      <dcc:uniqueIdentifier>CAL-2026-0001</dcc:uniqueIdentifier>
      <dcc:beginPerformanceDate>2026-12-22</dcc:beginPerformanceDate>
      <dcc:endPerformanceDate>2026-12-22</dcc:endPerformanceDate>
      <dcc:performanceLocation>laboratory</dcc:performanceLocation>
      <dcc:issueDate>2026-12-22</dcc:issueDate>
    </dcc:coreData>
    <dcc:items>
      <dcc:item>
        <dcc:name>
          <dcc:content lang="en">Digital planimeter</dcc:content>
        </dcc:name>
        <dcc:identifications>
          <dcc:identification refType="basic_serialNumber">
            <dcc:issuer>manufacturer</dcc:issuer>
            <dcc:value>A-0118</dcc:value>
          </dcc:identification>
        </dcc:identifications>
      </dcc:item>
    </dcc:items>
    <dcc:calibrationLaboratory>
      <dcc:contact>
        <dcc:name>
          <dcc:content lang="en">Example Calibration Laboratory</dcc:content>
        </dcc:name>
        <dcc:location>
          <dcc:further>
            <dcc:content lang="en">1 Example Street, Example Town</dcc:content>
          </dcc:further>
        </dcc:location>
      </dcc:contact>
    </dcc:calibrationLaboratory>
    <dcc:respPersons>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">Technician 1</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:description>
          <dcc:content lang="en">signed on 2026-12-22</dcc:content>
        </dcc:description>
        <dcc:role>Calibrated by</dcc:role>
      </dcc:respPerson>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">Technician 2</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:description>
          <dcc:content lang="en">signed on 2026-12-22</dcc:content>
        </dcc:description>
        <dcc:role>Checked by</dcc:role>
      </dcc:respPerson>
      <dcc:respPerson>
        <dcc:person>
          <dcc:name>
            <dcc:content lang="en">Head of laboratory</dcc:content>
          </dcc:name>
        </dcc:person>
        <dcc:description>
          <dcc:content lang="en">signed on 2026-12-22</dcc:content>
        </dcc:description>
        <dcc:role>Approved by</dcc:role>
        <dcc:mainSigner>true</dcc:mainSigner>
      </dcc:respPerson>
    </dcc:respPersons>
    <dcc:customer>
      <dcc:name>
        <dcc:content lang="en">Not stated</dcc:content>
      </dcc:name>
      <dcc:location>
        <dcc:further>
          <dcc:content lang="en">Not stated</dcc:content>
        </dcc:further>
      </dcc:location>
    </dcc:customer>
    <dcc:statements>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Uncertainty</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">U is the expanded uncertainty: the standard uncertainty times the coverage factor k, for a coverage probability of about 95 % (JCGM 100:2008).</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Place of calibration</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">1 Example Street, Example Town</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Date of calibration</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">Not stated (evaluated on 2026-12-22)</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:name>
          <dcc:content lang="en">Date of issue</dcc:content>
        </dcc:name>
        <dcc:declaration>
          <dcc:content lang="en">2026-12-22</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:declaration>
          <dcc:content lang="en">The results hold only for the item named above, as it was at the time of the calibration.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:declaration>
          <dcc:content lang="en">This certificate is not valid without the signatures and the laboratory's seal.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
      <dcc:statement>
        <dcc:declaration>
          <dcc:content lang="en">It may not be reproduced, except in full, without the laboratory's written consent.</dcc:content>
        </dcc:declaration>
      </dcc:statement>
    </dcc:statements>
  </dcc:administrativeData>
  <dcc:measurementResults>
    <dcc:measurementResult>
      <dcc:name>
        <dcc:content lang="en">Calibration Certificate</dcc:content>
      </dcc:name>
      <dcc:usedMethods>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Method</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Tracing a calibrated square under glass, clockwise and counter-clockwise in each loop</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Literature</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Yang et al., ISCIA 2025, doi:10.63313/iscia.69023, with the square of JJF 1941-2021</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Reference square</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">70.02 mm × 70.03 mm</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
        <dcc:usedMethod>
          <dcc:name>
            <dcc:content lang="en">Resolution</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">10 mm²</dcc:content>
          </dcc:description>
        </dcc:usedMethod>
      </dcc:usedMethods>
      <dcc:measuringEquipments>
        <dcc:measuringEquipment>
          <dcc:name>
            <dcc:content lang="en">70 mm square</dcc:content>
          </dcc:name>
          <dcc:description>
            <dcc:content lang="en">Uncertainty: U = 0.04 mm (k = 2)</dcc:content>
          </dcc:description>
        </dcc:measuringEquipment>
      </dcc:measuringEquipments>
      <dcc:results>
        <dcc:result refType="metrolab_relative_error">
          <dcc:name>
            <dcc:content lang="en">Relative error of indication</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>0.09</si:value>
                <si:unit>\percent</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>0.15</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result refType="metrolab_mean_area">
          <dcc:name>
            <dcc:content lang="en">Mean area indicated</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>4908.0</si:value>
                <si:unit>\milli\metre\tothe{2}</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>5.8</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result refType="metrolab_reference_area">
          <dcc:name>
            <dcc:content lang="en">Area of the square</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>4903.5</si:value>
                <si:unit>\milli\metre\tothe{2}</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>4.0</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result refType="metrolab_repeatability">
          <dcc:name>
            <dcc:content lang="en">Repeatability</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>6.3</si:value>
                <si:unit>\milli\metre\tothe{2}</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>6.5</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result refType="metrolab_direction_difference">
          <dcc:name>
            <dcc:content lang="en">Clockwise minus counter-clockwise</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:quantity>
              <si:real>
                <si:value>4</si:value>
                <si:unit>\milli\metre\tothe{2}</si:unit>
                <si:measurementUncertaintyUnivariate>
                  <si:expandedMU>
                    <si:valueExpandedMU>12</si:valueExpandedMU>
                    <si:coverageFactor>2.00</si:coverageFactor>
                    <si:coverageProbability>0.95</si:coverageProbability>
                  </si:expandedMU>
                </si:measurementUncertaintyUnivariate>
              </si:real>
            </dcc:quantity>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Readings</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">The relative error is the mean area indicated minus the square's area, over the square's area. Readings are given without their sign. The repeatability is their standard deviation.</dcc:content>
            </dcc:text>
            <dcc:list>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Loop</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>1 2 3 4 5</si:valueXMLList>
                  <si:unitXMLList>\one</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Clockwise (mm²)</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>4910.0 4910.0 4920.0 4910.0 4900.0</si:valueXMLList>
                  <si:unitXMLList>\milli\metre\tothe{2}</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Counter-clockwise (mm²)</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>4900.0 4910.0 4900.0 4910.0 4910.0</si:valueXMLList>
                  <si:unitXMLList>\milli\metre\tothe{2}</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Mean (mm²)</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>4905.0 4910.0 4910.0 4910.0 4905.0</si:valueXMLList>
                  <si:unitXMLList>\milli\metre\tothe{2}</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Error (%)</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0.03 0.13 0.13 0.13 0.03</si:valueXMLList>
                  <si:unitXMLList>\percent</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
        <dcc:result>
          <dcc:name>
            <dcc:content lang="en">Uncertainty budget</dcc:content>
          </dcc:name>
          <dcc:data>
            <dcc:text>
              <dcc:content lang="en">This is the budget as the method publishes it. The method fixes k at 2.</dcc:content>
            </dcc:text>
            <dcc:list>
              <dcc:name>
                <dcc:content lang="en">Relative error of indication.</dcc:content>
              </dcc:name>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Source</dcc:content>
                </dcc:name>
                <dcc:noQuantity>
                  <dcc:content lang="en">Resolution</dcc:content>
                  <dcc:content lang="en">Reference area</dcc:content>
                  <dcc:content lang="en">Combined standard uncertainty</dcc:content>
                  <dcc:content lang="en">Expanded uncertainty, k = 2.00</dcc:content>
                </dcc:noQuantity>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Distribution</dcc:content>
                </dcc:name>
                <dcc:noQuantity>
                  <dcc:content lang="en">rectangular</dcc:content>
                  <dcc:content lang="en">normal</dcc:content>
                  <dcc:content lang="en">–</dcc:content>
                  <dcc:content lang="en">–</dcc:content>
                </dcc:noQuantity>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">u (%)</dcc:content>
                </dcc:name>
                <si:realListXMLList>
                  <si:valueXMLList>0.059 0.040 0.071 0.15</si:valueXMLList>
                  <si:unitXMLList>\percent</si:unitXMLList>
                </si:realListXMLList>
              </dcc:quantity>
              <dcc:quantity>
                <dcc:name>
                  <dcc:content lang="en">Degrees of freedom</dcc:content>
                </dcc:name>
                <dcc:noQuantity>
                  <dcc:content lang="en">∞</dcc:content>
                  <dcc:content lang="en">∞</dcc:content>
                  <dcc:content lang="en">∞</dcc:content>
                  <dcc:content lang="en">–</dcc:content>
                </dcc:noQuantity>
              </dcc:quantity>
            </dcc:list>
          </dcc:data>
        </dcc:result>
      </dcc:results>
    </dcc:measurementResult>
  </dcc:measurementResults>
</dcc:digitalCalibrationCertificate>
