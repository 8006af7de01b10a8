package gateways

import (
	"cmp"
	"encoding/base64"
	"errors"
	"fmt"
	"net/http"
	"strings"
)

const (
	longestReason = 300
	// noReason stands in where a provider gives none, since an empty Failure means that nothing failed.
	noReason = "the gateway gave no reason"
)

func refuse(format string, args ...any) error {
	return &RefusedError{Reason: fmt.Sprintf(format, args...)}
}

func isRefusal(err error) bool {
	_, ok := errors.AsType[*RefusedError](err)
	return ok
}

// rejection is a provider's refusal, with what a client needs to tell one from another.
type rejection struct {
	*RefusedError
	status int
	code   string
}

func (r *rejection) Unwrap() error { return r.RefusedError }

// rejectionOf returns the zero value for any other error.
func rejectionOf(err error) rejection {
	if found, ok := errors.AsType[*rejection](err); ok {
		return *found
	}
	return rejection{}
}

// judge tells a refusal from an unknown outcome. An answer with no message is not in the provider's
// format, so it may be from a proxy that has passed the call on.
func (c Credentials) judge(name string, status int, code, message string) error {
	message = clip(c.redact(message), longestReason)
	switch {
	case status == http.StatusUnauthorized:
		// The provider's own words may quote part of the key.
		return &rejection{&RefusedError{Reason: name + " does not accept these credentials"}, status, code}
	case status == http.StatusForbidden && message != "":
		return &rejection{&RefusedError{Reason: name + " does not allow that with these credentials"}, status, code}
	case message == "", status/100 != 4, status == http.StatusRequestTimeout, status == http.StatusConflict, status == http.StatusTooManyRequests:
		return fmt.Errorf("%s answered %d: %s", name, status, cmp.Or(message, http.StatusText(status)))
	}
	return &rejection{&RefusedError{Reason: name + " refused: " + message}, status, code}
}

func (c Credentials) redact(text string) string {
	for _, secret := range append(c.webhooks(), c.Secret, c.basicAuthorization()) {
		text = strings.ReplaceAll(text, secret, "[hidden]")
	}
	return text
}

func (c Credentials) basicAuthorization() string {
	return "Basic " + base64.StdEncoding.EncodeToString([]byte(c.KeyID+":"+c.Secret))
}

// inDoubt keeps an error from being a refusal. A search for money that an earlier call may have moved
// proves nothing by being refused, as it is once the credentials are revoked.
func inDoubt(err error) error {
	if isRefusal(err) {
		return errors.New("cannot tell how it stands: " + err.Error())
	}
	return err
}

// unreadable does not quote the answer, which may hold a token.
func unreadable(name string) error { return fmt.Errorf("the answer of %s cannot be read", name) }

func refuseStyle(name string, style Style) error {
	return refuse("%s has no checkout of the style %q", name, style)
}

// checkPositive matters most for refunds, where providers take a missing amount for the whole payment.
func checkPositive(minorUnits int64) error {
	if minorUnits <= 0 {
		return refuse("the amount must be more than zero")
	}
	return nil
}
