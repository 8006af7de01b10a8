// Package radius speaks the JSON of FreeRADIUS's rlm_rest, sends Disconnect-Requests, and writes FreeRADIUS's configuration. It has no database.
package radius

import (
	"cmp"
	"encoding/hex"
	"encoding/json"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/validate"
)

const (
	// MaxBodyBytes is well above what the 4,096 bytes of a RADIUS packet come to.
	MaxBodyBytes   = 64 << 10
	mostTextLength = 253
	// That is a pebibyte, which keeps any sum of counters within 64 bits.
	mostGigawords = 1 << 18
	// A delay that is said to be longer is taken to be this.
	mostDelay = 31 * 24 * time.Hour
)

// Attributes is a packet as rlm_rest posts it.
type Attributes map[string]struct {
	Value []json.RawMessage `json:"value"`
}

// ReadAttributes reads a body whose size the caller has bounded.
func ReadAttributes(body io.Reader) (a Attributes, err error) {
	if err := json.NewDecoder(body).Decode(&a); err != nil {
		return nil, fault.New(fault.InvalidInput, "RADIUS_BODY_INVALID", "the body must be rlm_rest's JSON, of at most {most} bytes: set method = 'post' and body = 'json'", MaxBodyBytes)
	}
	return a, nil
}

// text returns the first value, which may be a number, or "".
func (a Attributes) text(name string) (text string) {
	if values := a[name].Value; len(values) > 0 && json.Unmarshal(values[0], &text) != nil {
		text = string(values[0])
	}
	if strings.TrimSpace(text) == "" {
		return ""
	}
	return validate.AsLine(text, mostTextLength)
}

func (a Attributes) optional(name string) *string {
	if text := a.text(name); text != "" {
		return &text
	}
	return nil
}

func (a Attributes) number(name string, most uint64, faults *fault.Fields) int64 {
	number, err := strconv.ParseUint(cmp.Or(a.text(name), "0"), 10, 32)
	if err != nil || number > most {
		faults.Add(name, "RADIUS_NUMBER_INVALID", "must be a whole number from 0 to {most}", most)
	}
	return int64(number) //nolint:gosec // It has 32 bits.
}

// AccessRequest is who asks to connect.
type AccessRequest struct {
	Username string
	PPP      bool
	// Login is set for one to the router itself.
	Login bool
}

// AccessRequest reads one.
func (a Attributes) AccessRequest() AccessRequest {
	return AccessRequest{a.text("User-Name"), a.text("Framed-Protocol") == "PPP" || a.text("Framed-Protocol") == "1",
		slices.Contains([]string{"Login-User", "Administrative-User", "NAS-Prompt-User", "1", "6", "7"}, a.text("Service-Type"))}
}

// Kind is what an Accounting-Request reports.
type Kind int

// The kinds. Restart is a router's Accounting-On or Accounting-Off.
const (
	Other Kind = iota
	Start
	Interim
	Stop
	Restart
)

var kinds = map[string]Kind{"Start": Start, "Interim-Update": Interim, "Alive": Interim, "Stop": Stop, "Accounting-On": Restart, "Accounting-Off": Restart}

// Report is an Accounting-Request. Its counters are cumulative, and as the subscriber sees them.
type Report struct {
	Kind                      Kind
	ID, Username              string
	Address, CallingStation   *string
	Seconds, Upload, Download int64
	// Granted is the rate limit that the connection was given, or "".
	Granted string
	// Delay is how long ago it happened.
	Delay time.Duration
}

// Report reads one.
func (a Attributes) Report() (Report, error) {
	var faults fault.Fields
	count := func(direction string) int64 {
		return a.number("Acct-"+direction+"-Gigawords", mostGigawords, &faults)<<32 + a.number("Acct-"+direction+"-Octets", math.MaxUint32, &faults)
	}
	r := Report{
		Kind: kinds[a.text("Acct-Status-Type")], ID: a.text("Acct-Session-Id"), Username: a.text("User-Name"),
		Address: a.optional("Framed-IP-Address"), CallingStation: a.optional("Calling-Station-Id"),
		Seconds: a.number("Acct-Session-Time", math.MaxUint32, &faults), Upload: count("Input"), Download: count("Output"),
		Delay: min(time.Duration(a.number("Acct-Delay-Time", math.MaxUint32, &faults))*time.Second, mostDelay),
	}
	class, _ := hex.DecodeString(strings.TrimPrefix(a.text("Class"), "0x")) // Another server's is passed over.
	if granted, isOurs := strings.CutPrefix(string(class), classPrefix); isOurs {
		r.Granted = granted
	}
	if r.ID == "" && r.Kind != Restart && r.Kind != Other {
		faults.Add("Acct-Session-Id", "REQUIRED", "is required")
	}
	return r, faults.Err()
}
