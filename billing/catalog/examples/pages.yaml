# Prepaid by the page, out of a deposit. The print and custom fees are agreed with each account: see setAccountPrice.
products:
  - key: publishing
    name: Publishing
    plans:
      - key: pages
        name: Pages
        currency: INR
        terms:
          timing: ARREARS
          deposit: &deposit {startMonths: 3, warnMonths: 1.5, lockMonths: 1}
          meters: &meters [{key: pages, name: Pages, aggregation: SUM}]
          charges:
            - {key: pages, name: Pages, meter: pages, per: MONTH, price: {model: PER_UNIT, amount: 2000, minimumQuantity: 8}}
          addOns: &fees
            - {key: print, name: Print fee, per: MONTH, price: {model: FLAT, amount: 0}}
            - {key: custom, name: Custom fee, per: MONTH, price: {model: FLAT, amount: 0}}
      - key: website
        name: Website
        currency: INR
        terms:
          timing: ARREARS
          deposit: *deposit
          meters: *meters
          charges:
            - {key: website, name: Monthly fee, per: MONTH, price: {model: FLAT, amount: 3000}}
            - {key: pages, name: Pages, meter: pages, per: MONTH, price: {model: PER_UNIT, amount: 2000, minimumQuantity: 4}}
          addOns: *fees
