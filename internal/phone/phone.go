// Package phone reads phone numbers as people type them.
package phone

import (
	"github.com/teleops/teleops/internal/fault"

	"github.com/nyaruka/phonenumbers"
)

// Parse returns the number as +919876543210. One with no country code is taken to be of the country, an ISO 3166 code.
func Parse(text, country string) (string, error) {
	number, err := phonenumbers.Parse(text, country)
	if err != nil || !phonenumbers.IsValidNumber(number) {
		return "", fault.Because("PHONE_INVALID", "must be a phone number, such as +91 98765 43210")
	}
	return phonenumbers.Format(number, phonenumbers.E164), nil
}
