package money

import (
	"fmt"
	"strings"

	"github.com/bojanz/currency"
	"github.com/shopspring/decimal"
)

// Display gives the amount as a person reads it: "₹1,50,000.00", with rupees in lakhs and crores.
func (m Money) Display() string { return Display(m.Amount(), m.Currency) }

// Display is Money.Display for a unit price, which may have more digits than its currency.
func Display(major decimal.Decimal, code string) string {
	locale := "en"
	if code == "INR" {
		locale = "en-IN"
	}
	amount, err := currency.NewAmount(major.String(), code)
	if err != nil {
		return code + " " + major.String()
	}
	formatter := currency.NewFormatter(currency.NewLocale(locale))
	if code == "USD" { // "$" alone would leave a Canadian or an Australian guessing.
		formatter.SymbolMap["USD"] = "US$"
	}
	return formatter.Format(amount)
}

type scale struct {
	size int64
	name string
}

var (
	indianScales  = []scale{{1e7, "Crore"}, {1e5, "Lakh"}, {1e3, "Thousand"}, {100, "Hundred"}}
	westernScales = []scale{{1e12, "Trillion"}, {1e9, "Billion"}, {1e6, "Million"}, {1e3, "Thousand"}, {100, "Hundred"}}
	smallNumbers  = strings.Fields("Zero One Two Three Four Five Six Seven Eight Nine Ten Eleven Twelve Thirteen Fourteen Fifteen Sixteen Seventeen Eighteen Nineteen")
	tens          = strings.Fields("Zero Ten Twenty Thirty Forty Fifty Sixty Seventy Eighty Ninety")
)

// Words spells out an amount that is not negative, as an invoice or a cheque does.
func (m Money) Words() string {
	perMajor := decimal.New(1, -m.Amount().Exponent()).IntPart()
	major, minor := m.MinorUnits/perMajor, m.MinorUnits%perMajor
	switch {
	case m.Currency == "INR" && minor == 0:
		return "Rupees " + spell(major, indianScales) + " Only"
	case m.Currency == "INR":
		return "Rupees " + spell(major, indianScales) + " and " + spell(minor, indianScales) + " Paise Only"
	case minor == 0:
		return m.Currency + " " + spell(major, westernScales) + " Only"
	}
	return fmt.Sprintf("%s %s and %d/%d Only", m.Currency, spell(major, westernScales), minor, perMajor)
}

func spell(number int64, scales []scale) string {
	for _, s := range scales {
		if number >= s.size {
			return strings.TrimSuffix(spell(number/s.size, scales)+" "+s.name+" "+spell(number%s.size, scales), " Zero")
		}
	}
	if number < int64(len(smallNumbers)) {
		return smallNumbers[number]
	}
	return strings.TrimSuffix(tens[number/10]+"-"+smallNumbers[number%10], "-Zero")
}
