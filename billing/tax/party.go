package tax

import (
	"cmp"
	"slices"
	"strings"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/schema/stored"
)

// India is the country of GST.
const India = "IN"

// Tidy trims a party's details, fills in what its GSTIN implies, and returns their faults. It passes over nil.
func Tidy(p *stored.Party) fault.Fields {
	if p == nil {
		return nil
	}
	for _, text := range []**string{&p.Name, &p.Address, &p.City, &p.PostalCode, &p.State, &p.Country, &p.GSTIN, &p.TaxNumber, &p.Email, &p.Phone} {
		validate.BlankToNil(text)
	}
	if p.Country != nil {
		*p.Country = strings.ToUpper(*p.Country)
	}
	faults := validate.Struct(p)
	if p.GSTIN != nil {
		*p.GSTIN = strings.ToUpper(strings.Join(strings.Fields(*p.GSTIN), ""))
		if err := CheckGSTIN(*p.GSTIN); err != nil {
			faults.AddError("gstin", err)
			return faults
		}
		p.Country, p.State = cmp.Or(p.Country, new(India)), cmp.Or(p.State, new((*p.GSTIN)[:2]))
	}
	if p.GSTIN != nil && p.Address == nil {
		faults.Add("address", "ADDRESS_REQUIRED_FOR_GST", "is required with a GSTIN: a tax invoice must show it")
	}
	if relay.Deref(p.Country) == India && p.State != nil {
		p.State = new(stateCode(*p.State))
		NoteState(&faults, "state", p.State)
	}
	noteMisspeltState(&faults, p)
	if p.GSTIN != nil && (*p.Country != India || *p.State != (*p.GSTIN)[:2]) {
		faults.Add("gstin", "GSTIN_OF_ANOTHER_STATE", "is of {state} in India, which the state and country must agree with", States[(*p.GSTIN)[:2]])
	}
	return faults
}

// otherStateNames has the letters of number plates, and former names.
var otherStateNames = map[string]string{
	"01": "jk jandk", "02": "hp", "03": "pb", "04": "ch", "05": "uk uttaranchal", "06": "hr", "07": "dl newdelhi", "08": "rj", "09": "up", "10": "br", "11": "sk",
	"12": "ar", "13": "nl", "14": "mn", "15": "mz", "16": "tr", "17": "ml", "18": "as", "19": "wb", "20": "jh", "21": "od orissa", "22": "cg", "23": "mp", "24": "gj",
	"26": "dd", "27": "mh", "29": "ka", "30": "ga", "31": "ld", "32": "kl", "33": "tn", "34": "py pondicherry", "35": "an", "36": "ts tg", "37": "ap", "38": "la",
}

// stateCode also takes a state's name.
func stateCode(state string) string {
	plain := strings.NewReplacer(" ", "", ".", "", "&", "and")
	typed := strings.ToLower(plain.Replace(state))
	for code, name := range States {
		if strings.EqualFold(plain.Replace(name), typed) || code == "0"+state || slices.Contains(strings.Fields(otherStateNames[code]), typed) {
			return code
		}
	}
	return state
}

// SupplyTo says how a seller's invoice to a payer is taxed. The place may be nil. A payer
// with no state on record is taken to be in the seller's.
func SupplyTo(seller *stored.SellerSettings, payer *stored.Party, place *string, sez bool) *stored.Supply {
	if seller.Details.GSTIN == nil {
		return &stored.Supply{Components: Components{*seller.TaxName}}
	}
	if country := cmp.Or(relay.Deref(payer.Country), India); country != India {
		place = cmp.Or(place, new(Abroad))
	} else if payer.State != nil && States[stateCode(*payer.State)] != "" {
		place = cmp.Or(place, new(stateCode(*payer.State)))
	}
	place = cmp.Or(place, seller.Details.State)
	return &stored.Supply{
		Components: GST(*seller.Details.State, *place, sez), Place: place, SEZ: sez, UnderBond: *seller.ExportsUnderBond && (sez || *place == Abroad),
	}
}
