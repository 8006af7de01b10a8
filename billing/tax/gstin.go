package tax

import (
	"regexp"
	"strings"

	"github.com/teleops/teleops/internal/fault"
)

// Abroad is the place of supply of an export.
const Abroad = "96"

// States has the name of each GST state code.
var States = map[string]string{
	"01": "Jammu and Kashmir", "02": "Himachal Pradesh", "03": "Punjab", "04": "Chandigarh", "05": "Uttarakhand", "06": "Haryana",
	"07": "Delhi", "08": "Rajasthan", "09": "Uttar Pradesh", "10": "Bihar", "11": "Sikkim", "12": "Arunachal Pradesh", "13": "Nagaland",
	"14": "Manipur", "15": "Mizoram", "16": "Tripura", "17": "Meghalaya", "18": "Assam", "19": "West Bengal", "20": "Jharkhand",
	"21": "Odisha", "22": "Chhattisgarh", "23": "Madhya Pradesh", "24": "Gujarat", "26": "Dadra and Nagar Haveli and Daman and Diu",
	"27": "Maharashtra", "29": "Karnataka", "30": "Goa", "31": "Lakshadweep", "32": "Kerala", "33": "Tamil Nadu", "34": "Puducherry",
	"35": "Andaman and Nicobar Islands", "36": "Telangana", "37": "Andhra Pradesh", "38": "Ladakh", Abroad: "Other Countries", "97": "Other Territory",
}

// territories have no legislature, and levy UTGST in place of SGST.
var territories = []string{"04", "26", "31", "35", "38", "97"}

// Government offices register without a PAN, so the middle is only held to letters and digits.
var gstinPattern = regexp.MustCompile(`^\d{2}[0-9A-Z]{13}$`)

// NoteState notes what is not a GST state code. It passes over nil.
func NoteState(faults *fault.Fields, path string, code *string) {
	if code == nil || States[*code] != "" {
		return
	}
	nearest := NearestState(*code)
	if nearest == "" || IsState(*code) {
		faults.Add(path, "STATE_UNKNOWN", "must be a GST state code of two digits, such as 23 for Madhya Pradesh")
		return
	}
	faults.Add(path, "STATE_MISSPELT", "must be a GST state code of two digits, such as 23 for Madhya Pradesh: did you mean {suggestion}?", nearest)
}

// CheckGSTIN catches any one wrong character. It cannot tell whether the number was ever given out.
func CheckGSTIN(gstin string) error {
	switch {
	case !gstinPattern.MatchString(gstin):
		return fault.Because("GSTIN_MALFORMED", "must be 15 capitals and digits, starting with a state code")
	case States[gstin[:2]] == "" || gstin[:2] == Abroad:
		return fault.Because("GSTIN_STATE_UNKNOWN", "starts with {code}, which is no state's code", gstin[:2])
	case gstin[14] != CheckCharacter(gstin[:14]):
		return fault.Because("GSTIN_MISTYPED", "does not fit its check character: one of its characters is mistyped")
	}
	return nil
}

// CheckCharacter returns what follows the first 14 characters of a GSTIN.
func CheckCharacter(start string) byte {
	const alphabet = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	const base = len(alphabet)
	sum := 0
	for i, character := range start {
		product := strings.IndexRune(alphabet, character) * (1 + i%2)
		sum += product/base + product%base
	}
	return alphabet[(base-sum%base)%base]
}
