package tax

import (
	"maps"
	"slices"
	"strings"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/schema/stored"
)

const (
	// A name that is this many edits from a state's is taken for a misspelling of it.
	mostEdits = 2
	// Shorter names are too close to each other, and to other countries' abbreviations.
	shortestNearMatch = 5
	longestName       = 50
)

// IsState reports whether text is the code, the name or the abbreviation of a state of India.
func IsState(text string) bool { return States[stateCode(text)] != "" }

// CountryOf returns the party's country, or India if it has none and names an Indian state in full. Otherwise it returns "".
func CountryOf(p *stored.Party) string {
	const abbreviationLength = 2 // GA is Goa, and also Georgia.
	if p.Country != nil {
		return *p.Country
	}
	if p.State == nil {
		return ""
	}
	if States[*p.State] != "" || len(*p.State) > abbreviationLength && IsState(*p.State) {
		return India
	}
	return ""
}

// NearestState returns the name of the state that text misspells, or "".
func NearestState(text string) string {
	typed := lettersOf(text)
	if len(typed) < shortestNearMatch || len(typed) > longestName {
		return ""
	}
	nearest, fewest := "", mostEdits+1
	for _, name := range slices.Sorted(maps.Values(States)) {
		edits := editDistance(typed, lettersOf(name))
		if edits < fewest {
			nearest, fewest = name, edits
		}
	}
	return nearest
}

func lettersOf(name string) []rune {
	return []rune(strings.ToLower(strings.Join(strings.Fields(name), "")))
}

// editDistance counts the letters to add, drop or replace in order to turn a into b.
func editDistance(a, b []rune) int {
	previous := make([]int, len(b)+1)
	for j := range previous {
		previous[j] = j
	}
	for i := range a {
		current := []int{i + 1}
		for j := range b {
			replaced := previous[j]
			if a[i] != b[j] {
				replaced++
			}
			current = append(current, min(replaced, previous[j+1]+1, current[j]+1))
		}
		previous = current
	}
	return previous[len(b)]
}

// HasUnknownState reports whether a payer has a state that GST cannot place. Such a payer would be
// taxed as if it were in the seller's own state.
func HasUnknownState(seller *stored.SellerSettings, payer *stored.Party) bool {
	return seller.Details.GSTIN != nil && payer.Country == nil && payer.State != nil && !IsState(*payer.State)
}

// CheckPayer returns the faults of a payer's tidied details that depend on its seller. It passes over nil.
func CheckPayer(seller *stored.SellerSettings, payer *stored.Party) fault.Fields {
	var faults fault.Fields
	if payer != nil && HasUnknownState(seller, payer) {
		faults.Add("state", "STATE_NEEDS_COUNTRY", "is not a state of India: correct it, or give the country")
	}
	return faults
}

// noteMisspeltState notes the state of a party with no country, if it is nearly an Indian one.
func noteMisspeltState(faults *fault.Fields, p *stored.Party) {
	if p.Country != nil || p.State == nil || IsState(*p.State) {
		return
	}
	nearest := NearestState(*p.State)
	if nearest != "" {
		faults.Add("state", "STATE_NEARLY_INDIAN", "is not a state of India: did you mean {suggestion}? If not, give the country", nearest)
	}
}
