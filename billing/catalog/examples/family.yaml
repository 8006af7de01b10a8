# Quarterly plans for a household, limited by users and assets.
products:
  - key: family
    name: Family
    plans:
      - key: free
        name: Free
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [QUARTERLY]
          trialDays: 14
          meters: &meters
            - {key: users, name: Users, aggregation: LATEST}
            - {key: assets, name: Assets, aggregation: LATEST}
          limits: [{meter: users, maximum: 1}, {meter: assets, maximum: 25}]
      - key: individual
        name: Individual
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [QUARTERLY]
          trialDays: 14
          meters: *meters
          limits: [{meter: users, maximum: 1}]
          charges: [{key: base, name: Fee, per: PERIOD, price: {model: FLAT, amount: 75}}]
          addOns: &addOns [{key: assistant, name: Assistant, per: MONTH, price: {model: FLAT, amount: 100}}]
      - key: family_4
        name: Family of 4
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [QUARTERLY]
          trialDays: 14
          meters: *meters
          limits: [{meter: users, maximum: 4}]
          charges: [{key: base, name: Fee, per: MONTH, price: {model: FLAT, amount: 200}}]
          addOns: *addOns
      - key: family_10
        name: Family of 10
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [QUARTERLY]
          trialDays: 14
          meters: *meters
          limits: [{meter: users, maximum: 10}]
          charges: [{key: base, name: Fee, per: MONTH, price: {model: FLAT, amount: 400}}]
          addOns: *addOns
