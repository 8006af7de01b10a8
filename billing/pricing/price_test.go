package pricing_test

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/shopspring/decimal"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/teleops/teleops/billing/pricing"
	"github.com/teleops/teleops/internal/seeded"
	"github.com/teleops/teleops/schema/stored"
)

func price(t *testing.T, text string) (p *stored.Price) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(text), &p))
	return p
}

func TestEachModelAtItsEdges(t *testing.T) {
	t.Parallel()
	const tiers = `"tiers": [{"upTo": 50, "unitAmount": 150, "flatAmount": 7}, {"upTo": 200, "unitAmount": 120}, {"unitAmount": 100, "flatAmount": 1}]}`
	for text, amounts := range map[string]map[string]string{
		`{"model": "FLAT", "amount": 9}`:                               {"0": "9", "5": "9"},
		`{"model": "PER_UNIT", "amount": 2000, "minimumQuantity": 8}`:  {"0": "16000", "10": "20000"},
		`{"model": "PER_UNIT", "amount": 0.5, "includedQuantity": 40}`: {"39": "0", "52": "6", "40.001": "0.0005"},
		`{"model": "PACKAGE", "amount": 200, "packageSize": 50}`:       {"0": "0", "50": "200", "50.000000000000000001": "400"},
		`{"model": "PERCENTAGE", "amount": 2.5}`:                       {"10000": "250"},
		`{"model": "GRADUATED", ` + tiers:                              {"0": "7", "50": "7507", "75": "10507", "200": "25507", "201": "25608"},
		`{"model": "VOLUME", ` + tiers:                                 {"0": "7", "50": "7507", "51": "6120", "201": "20101"},
	} {
		require.Empty(t, pricing.Check(price(t, text)))
		for quantity, want := range amounts {
			require.Equal(t, want, pricing.Amount(price(t, text), decimal.RequireFromString(quantity)).String(), "%s of %s", quantity, text)
		}
	}
}

func TestFaultyPricesAreRefusedAtTheFault(t *testing.T) {
	t.Parallel()
	for text, path := range map[string]string{
		`{"model": "CHEAP"}`:                                                 "model",
		`{"model": "PER_UNIT"}`:                                              "amount",
		`{"model": "PER_UNIT", "amount": -1}`:                                "amount",
		`{"model": "FLAT", "amount": 1, "minimumQuantity": 1}`:               "minimumQuantity",
		`{"model": "PACKAGE", "amount": 1, "packageSize": 0}`:                "packageSize",
		`{"model": "VOLUME", "tiers": []}`:                                   "tiers",
		`{"model": "VOLUME", "tiers": [null]}`:                               "tiers.0",
		`{"model": "VOLUME", "tiers": [{"upTo": 5}]}`:                        "tiers.0.upTo",
		`{"model": "GRADUATED", "tiers": [{}, {}]}`:                          "tiers.0.upTo",
		`{"model": "GRADUATED", "tiers": [{"upTo": 5}, {"upTo": 5}, {}]}`:    "tiers.1.upTo",
		`{"model": "GRADUATED", "tiers": [{"upTo": 5}, {"unitAmount": -1}]}`: "tiers.1.unitAmount",
	} {
		faults := pricing.Check(price(t, text))
		require.Len(t, faults, 1, text)
		require.Equal(t, path, faults[0].Path, text)
	}
}

func TestAGraduatedPriceIsTheSumOfItsUnits(t *testing.T) {
	t.Parallel()
	seeded.Check(t, 100, func(t *rapid.T) {
		p, units := &stored.Price{Model: stored.Graduated}, []int64{}
		for _, width := range rapid.SliceOfN(rapid.IntRange(1, 20), 1, 6).Draw(t, "widths") {
			unit := rapid.Int64Range(0, 99_999).Draw(t, "unit")
			units = append(units, slices.Repeat([]int64{unit}, width)...)
			p.Tiers = append(p.Tiers, &stored.Tier{UpTo: new(decimal.NewFromInt(int64(len(units)))), UnitAmount: new(decimal.New(unit, -3))})
		}
		p.Tiers[len(p.Tiers)-1].UpTo = nil
		var sum int64
		for i, unit := range units {
			sum += unit
			require.Equal(t, decimal.New(sum, -3).String(), pricing.Amount(p, decimal.NewFromInt(int64(i+1))).String())
		}
	})
}
