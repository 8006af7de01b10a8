# What the sample's operator offers to ISPs that register. Circles are on the example list of that name.
products:
  - key: isp
    name: Teleops for ISPs
    plans:
      - key: community
        name: Community
        visibility: PUBLIC
        tenantKinds: [ISP]
        currency: USD
        terms:
          trialDays: 14
          meters: &meters [{key: users, name: Users, aggregation: LATEST}]
          limits: [{meter: users, maximum: 3}]
          credits: [{type: notification, quantity: 200}]
          noticeCosts: &costs [{channel: SMS, type: notification, quantity: 1}, {channel: WHATSAPP, type: notification, quantity: 2}]
      - key: town
        name: Town
        visibility: FEATURED
        tenantKinds: [ISP]
        currency: USD
        terms:
          cycles: [MONTHLY, ANNUAL]
          meters: *meters
          charges: [{key: base, name: Monthly fee, per: MONTH, price: {model: FLAT, amount: 49}}]
          discounts: [{name: Paid annually, cycle: ANNUAL, percent: 15}]
          limits: [{meter: users, maximum: 20}]
          credits: [{type: notification, quantity: 4000, per: MONTH}]
          noticeCosts: *costs
