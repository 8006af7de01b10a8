# Users by the month, contracts and storage by the period, and notification credits.
products:
  - key: contracts
    name: Contract management
    plans:
      - key: composite
        name: Composite
        visibility: PUBLIC
        currency: INR
        terms:
          cycles: [QUARTERLY, ANNUAL]
          timing: ARREARS
          trialDays: 14
          graceDays: 7
          meters:
            - {key: users, name: Users, aggregation: PEAK}
            - {key: contracts, name: Contracts, aggregation: SUM}
            - {key: special_contracts, name: Standalone contracts and those with a tender, aggregation: SUM}
            - {key: storage_mb, name: Storage in MB, aggregation: PEAK}
          charges:
            - key: users
              name: Users
              meter: users
              per: MONTH
              price:
                # Each tier that is entered adds its fee: 500, then 750, then 1,200.
                model: GRADUATED
                tiers: [{upTo: 2, flatAmount: 500}, {upTo: 5, flatAmount: 250}, {upTo: 10, flatAmount: 450}, {unitAmount: 100}]
            - key: contracts
              name: Contracts
              meter: contracts
              price:
                model: GRADUATED
                tiers: [{upTo: 50, unitAmount: 150}, {upTo: 200, unitAmount: 120}, {unitAmount: 100}]
            - key: special_contracts
              name: Standalone contracts and those with a tender
              meter: special_contracts
              price: {model: PER_UNIT, amount: 250}
            - {key: storage, name: Peak storage in MB, meter: storage_mb, price: {model: PER_UNIT, amount: 0.50, includedQuantity: 40}}
          addOns:
            - {key: assistant, name: Assistant, per: MONTH, trialDays: 7, price: {model: FLAT, amount: 5000}}
          credits:
            - {type: notification, quantity: 10, meter: contracts, neverExpire: true}
            - {type: notification, quantity: 10, meter: special_contracts, neverExpire: true}
          creditOffers:
            - {key: pack_50, name: 50 notifications, type: notification, size: 50, amount: 200}
            - {key: pack_200, name: 200 notifications, type: notification, size: 200, amount: 700}
