// Package exchange holds the operator's dated rates, and says which currency goes with a country.
package exchange

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"github.com/teleops/teleops/store/lock"

	"cloud.google.com/go/civil"
	iso4217 "github.com/bojanz/currency"
	"github.com/shopspring/decimal"

	"github.com/teleops/teleops/ent"
	"github.com/teleops/teleops/ent/exchangerate"
	"github.com/teleops/teleops/internal/clock"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/money"
	"github.com/teleops/teleops/internal/viewer"
	"github.com/teleops/teleops/schema/permission"
	"github.com/teleops/teleops/store"
)

const (
	dollar     = "USD"
	euroArea   = "AT BE BG CY DE EE ES FI FR GR HR IE IT LT LU LV MT NL PT SI SK"
	rateDigits = 12
)

var currencies = map[string]string{"IN": "INR", "PK": "PKR", "GB": "GBP", "CA": "CAD", "AU": "AUD"}

// CurrencyOf returns the currency that a payer in the country is billed in.
func CurrencyOf(country string) string {
	if slices.Contains(strings.Fields(euroArea), country) {
		return "EUR"
	}
	return cmp.Or(currencies[country], dollar)
}

// UnlistedCurrencyOf returns a country's own currency, if it has one and CurrencyOf gives dollars in its place.
func UnlistedCurrencyOf(country string) (string, bool) {
	local, isKnown := iso4217.ForCountryCode(country)
	if !isKnown || local == dollar || CurrencyOf(country) != dollar {
		return "", false
	}
	return local, true
}

func perDollar(ctx context.Context, db *store.DB, currency string, day civil.Date) (decimal.Decimal, error) {
	if currency == dollar {
		return decimal.NewFromInt(1), nil
	}
	row, err := db.ExchangeRate.Query().Where(exchangerate.Currency(currency), exchangerate.StartsOnLTE(day)).
		Order(ent.Desc(exchangerate.FieldStartsOn)).First(ctx)
	if ent.IsNotFound(err) {
		err = fault.New(fault.Conflict, "NO_EXCHANGE_RATE", "there is no exchange rate for {currency} on {day}: an operator must set one", currency, day).With("next", "setExchangeRate")
	}
	return cmp.Or(row, &ent.ExchangeRate{}).PerDollar, err
}

// Rate returns how many of one currency one of another is worth on a day. With no rate on record it fails as CONFLICT.
func Rate(ctx context.Context, db *store.DB, from, to string, day civil.Date) (decimal.Decimal, error) {
	if from == to {
		return decimal.NewFromInt(1), nil
	}
	sold, soldErr := perDollar(ctx, db, from, day)
	bought, err := perDollar(ctx, db, to, day)
	if err := cmp.Or(soldErr, err); err != nil {
		return decimal.Zero, err
	}
	return money.Tidy(bought.DivRound(sold, rateDigits)), nil
}

// SetExchangeRateInput is a currency's rate from a day on.
type SetExchangeRateInput struct {
	Currency  string
	PerDollar decimal.Decimal
	StartsOn  *civil.Date
}

// Set adds a rate, or corrects the one of that day. Invoices keep the rates that they were made with.
func Set(ctx context.Context, db *store.DB, input SetExchangeRateInput) (*ent.ExchangeRate, error) {
	if _, err := viewer.Require(ctx, permission.PlatformManage); err != nil {
		return nil, err
	}
	var faults fault.Fields
	if money.NoteCurrency(&faults, "currency", &input.Currency); input.Currency == dollar {
		faults.Add("currency", "RATE_FOR_DOLLAR", "must not be USD, which the rates are against")
	}
	if input.PerDollar.LessThan(decimal.New(1, -4)) || input.PerDollar.GreaterThan(decimal.New(1, 8)) {
		faults.Add("perDollar", "RATE_OUT_OF_RANGE", "must be from 0.0001 to 100000000")
	}
	// By default it holds at once in every time zone.
	day := *cmp.Or(input.StartsOn, new(civil.DateOf(clock.Now(ctx).UTC().Add(-12*time.Hour))))
	return store.Atomic(ctx, db, func(ctx context.Context) (*ent.ExchangeRate, error) {
		if err := cmp.Or(faults.Err(), db.AdvisoryLock(ctx, lock.ExchangeRates.Whole())); err != nil {
			return nil, err
		}
		row, err := db.ExchangeRate.Query().Where(exchangerate.Currency(input.Currency), exchangerate.StartsOn(day)).Only(ctx)
		if ent.IsNotFound(err) {
			return db.ExchangeRate.Create().SetCurrency(input.Currency).SetPerDollar(input.PerDollar).SetStartsOn(day).Save(ctx)
		}
		if err != nil {
			return nil, err
		}
		return row.Update().SetPerDollar(input.PerDollar).Save(ctx)
	})
}
