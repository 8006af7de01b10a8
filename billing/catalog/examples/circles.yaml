# A monthly base for each circle, with projects, vendors and users included, and a charge for its corporate.
# An account's segments are its area's code and its population tier, in that order. The tiers' amounts are examples.
products:
  - key: field_operations
    name: Field operations
    plans:
      - key: circle
        name: Circle
        currency: INR
        terms:
          timing: ARREARS
          dueDays: 30
          meters:
            - {key: projects, name: Active projects, aggregation: PEAK}
            - {key: vendors, name: Active vendors, aggregation: PEAK}
            - {key: users, name: Active users, aggregation: PEAK}
          charges:
            - key: base
              name: Monthly base
              price: {model: FLAT, amount: 100000}
              segmentPrices:
                - {segment: MPCG, price: {model: FLAT, amount: 150000}}
                - {segment: UP_EAST, price: {model: FLAT, amount: 200000}}
                - {segment: GUJARAT, price: {model: FLAT, amount: 180000}}
                - {segment: MUMBAI, price: {model: FLAT, amount: 220000}}
                - {segment: SMALL, price: {model: FLAT, amount: 100000}}
                - {segment: MEDIUM, price: {model: FLAT, amount: 140000}}
                - {segment: LARGE, price: {model: FLAT, amount: 180000}}
                - {segment: METRO, price: {model: FLAT, amount: 220000}}
            - {key: projects, name: Active projects, meter: projects, price: {model: PER_UNIT, amount: 1000, includedQuantity: 10}}
            - {key: vendors, name: Active vendors, meter: vendors, price: {model: PER_UNIT, amount: 500, includedQuantity: 5}}
            - {key: users, name: Active users, meter: users, price: {model: PER_UNIT, amount: 100, includedQuantity: 50}}
          addOns:
            - {key: gps_premium, name: GPS premium, price: {model: FLAT, amount: 5000}}
            - {key: analytics, name: Analytics, price: {model: FLAT, amount: 10000}}
            - {key: api, name: API, price: {model: FLAT, amount: 3000}}
      - key: corporate
        name: Corporate
        currency: INR
        terms:
          timing: ARREARS
          dueDays: 30
          meters:
            - {key: circles, name: Circles, aggregation: PEAK}
            - {key: consolidated_circles, name: Consolidated circles, aggregation: PEAK}
          charges:
            - {key: circles, name: Circles, meter: circles, price: {model: PER_UNIT, amount: 5000}}
            - key: consolidation
              name: Consolidation of circles
              meter: consolidated_circles
              price: {model: VOLUME, tiers: [{upTo: 0}, {flatAmount: 15000}]}
