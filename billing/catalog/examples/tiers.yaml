# Four monthly tiers in dollars, each billed in the currency of the payer's country.
products:
  - key: workspace
    name: Workspace
    plans:
      - key: free
        name: Free
        visibility: PUBLIC
        currency: USD
        terms:
          trialDays: 14
          meters: &meters
            - {key: sites, name: Sites, aggregation: LATEST}
            - {key: users, name: Users, aggregation: LATEST}
          limits: [{meter: sites, maximum: 1}, {meter: users, maximum: 1}]
          credits: [{type: general, quantity: 1000}]
      - key: starter
        name: Starter
        visibility: PUBLIC
        currency: USD
        terms:
          meters: *meters
          charges: [{key: base, name: Monthly fee, price: {model: FLAT, amount: 29}}]
          limits: [{meter: sites, maximum: 3}, {meter: users, maximum: 3}]
          credits: [{type: general, quantity: 5000}]
      - key: growth
        name: Growth
        visibility: FEATURED
        currency: USD
        terms:
          meters: *meters
          charges: [{key: base, name: Monthly fee, price: {model: FLAT, amount: 79}}]
          limits: [{meter: sites, maximum: 10}, {meter: users, maximum: 10}]
          credits: [{type: general, quantity: 15000}]
      - key: scale
        name: Scale
        visibility: PUBLIC
        currency: USD
        terms:
          meters: *meters
          charges: [{key: base, name: Monthly fee, price: {model: FLAT, amount: 199}}]
          limits: [{meter: sites, maximum: 30}, {meter: users, maximum: 30}]
          credits: [{type: general, quantity: 50000}]
