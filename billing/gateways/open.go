package gateways

import (
	"strings"
	"unicode"
)

// Open returns a seller's gateway. It makes no call, and is cheap enough to do for each use.
func Open(config Config, provider Provider, credentials Credentials) (Gateway, error) {
	if strings.ContainsFunc(credentials.KeyID+credentials.Secret, func(r rune) bool { return r <= ' ' || r > unicode.MaxASCII }) {
		return nil, refuse("a key must not have spaces or unusual characters")
	}
	switch provider {
	case Razorpay:
		return openRazorpay(config, credentials)
	case Stripe:
		return openStripe(config, credentials)
	case PayPal:
		return openPayPal(config, credentials)
	}
	return nil, refuse("%q is not a payment gateway", provider)
}

// checkMode refuses a key whose prefix, such as sk_test_, is not of the mode that the credentials claim.
func (c Credentials) checkMode(name, key string, kinds ...string) error {
	mode := "test"
	if c.Live {
		mode = "live"
	}
	var prefixes []string
	for _, kind := range kinds {
		prefix := kind + "_" + mode + "_"
		if strings.HasPrefix(key, prefix) {
			return nil
		}
		prefixes = append(prefixes, prefix)
	}
	return refuse("in %s mode, %s must start with %s", mode, name, strings.Join(prefixes, " or "))
}

// webhooks leaves out an empty secret, with which anybody could sign.
func (c Credentials) webhooks() []string {
	if c.FormerWebhook == "" {
		return []string{c.Webhook}
	}
	return []string{c.Webhook, c.FormerWebhook}
}
