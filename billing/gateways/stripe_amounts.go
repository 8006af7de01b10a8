package gateways

import (
	"strings"

	"github.com/shopspring/decimal"
	"github.com/stripe/stripe-go/v85"

	"github.com/teleops/teleops/internal/money"
)

// stripeDigits has the currencies whose digits at Stripe are not those of ISO 4217.
// Stripe's other zero-decimal currencies have none there either.
var stripeDigits = map[string]int32{"MGA": 0, "ISK": 2, "UGX": 2}

func toStripe(amount money.Money) (int64, error) {
	if err := checkPositive(amount.MinorUnits); err != nil {
		return 0, err
	}
	digits, differs := stripeDigits[amount.Currency]
	if !differs {
		return amount.MinorUnits, nil
	}
	units := amount.Amount().Shift(digits)
	if !units.IsInteger() {
		return 0, refuse("Stripe takes only whole amounts of %s", amount.Currency)
	}
	return units.IntPart(), nil
}

func fromStripe(units int64, currency stripe.Currency) (money.Money, error) {
	code := strings.ToUpper(string(currency))
	if digits, differs := stripeDigits[code]; differs {
		return money.FromMajor(decimal.New(units, -digits), code)
	}
	return money.Money{MinorUnits: units, Currency: code}, nil
}
