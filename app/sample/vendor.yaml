# What the sample's vendor sells to customers of its own.
products:
  - key: monitoring
    name: Tower monitoring
    plans:
      - key: standard
        name: Monitoring
        currency: INR
        terms:
          dueDays: 15
          meters: [{key: callouts, name: Call-outs, aggregation: COUNT}]
          charges:
            - {key: base, name: Monthly fee, price: {model: FLAT, amount: 7400}}
            - {key: callouts, name: Call-outs, meter: callouts, price: {model: PER_UNIT, amount: 1340, includedQuantity: 1}}
          credits: [{type: alarm, channel: sms, quantity: 300}]
          creditOffers: [{key: alarms, name: 100 alarms by SMS, type: alarm, channel: sms, size: 100, amount: 90}]
