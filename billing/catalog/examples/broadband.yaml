# An ISP's plans for its subscribers: prepaid and postpaid, with each kind of data cap.
products:
  - key: broadband
    name: Broadband
    plans:
      - key: starter
        name: Starter 30
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [MONTHLY, HALF_MONTHLY]
          charges: [{key: base, name: Internet, per: MONTH, price: {model: FLAT, amount: 398}}]
          internet:
            downloadMbps: 30
            uploadMbps: 10
            prepaid: true
            dataCap: {gigabytes: 300, per: MONTH, then: THROTTLE, downloadMbps: 2, uploadMbps: 0.512}
      - key: home
        name: Home 100
        visibility: FEATURED
        currency: INR
        terms:
          cycles: [MONTHLY, QUARTERLY, ANNUAL]
          charges: [{key: base, name: Internet, per: MONTH, price: {model: FLAT, amount: 799}}]
          discounts: [{name: Paid annually, cycle: ANNUAL, percent: 10}]
          internet: {downloadMbps: 100, uploadMbps: 20}
      - key: office
        name: Office 200
        visibility: PUBLIC
        currency: INR
        terms:
          dueDays: 15
          charges: [{key: base, name: Internet, price: {model: FLAT, amount: 2400}}]
          internet:
            downloadMbps: 200
            uploadMbps: 200
            dataCap: {gigabytes: 2000, then: CHARGE, pricePerGigabyte: 3}
