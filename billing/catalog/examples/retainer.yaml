# The billing run makes no invoice for this plan: the seller writes each with createInvoice.
products:
  - key: services
    name: Services
    plans:
      - key: retainer
        name: Retainer
        currency: INR
        terms:
          timing: BY_HAND
