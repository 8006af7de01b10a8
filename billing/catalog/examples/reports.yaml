# A monthly fee ahead, and each report on the next invoice.
products:
  - key: reports
    name: Reports
    plans:
      - key: standard
        name: Standard
        visibility: PUBLIC
        currency: INR
        terms:
          trialDays: 7
          meters: [{key: reports, name: Reports, aggregation: COUNT}]
          limits: [{meter: reports, trialMaximum: 2}]
          charges:
            - {key: base, name: Monthly fee, price: {model: FLAT, amount: 100}}
            - {key: reports, name: Reports, meter: reports, price: {model: PER_UNIT, amount: 50}}
