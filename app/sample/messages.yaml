# What the sample's circle takes beside its plan, so that it has credits to spend and packs to buy.
products:
  - key: messages
    name: Messages
    plans:
      - key: messages
        name: Messages
        currency: INR
        terms:
          charges: [{key: base, name: Monthly fee, price: {model: FLAT, amount: 900}}]
          credits: [{type: notification, quantity: 2000}]
          creditOffers:
            - {key: small, name: 1000 messages, type: notification, size: 1000, amount: 350}
            - {key: large, name: 10000 messages, type: notification, size: 10000, amount: 2900}
