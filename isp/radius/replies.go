package radius

import (
	"encoding/hex"
	"strconv"
	"strings"
)

// Reply is attributes by their lists and names, as rlm_rest takes them.
type Reply map[string]value

// With do_xlat, FreeRADIUS would evaluate a %{…} in a password.
type value struct {
	Value    []string `json:"value"`
	Operator string   `json:"op"`
	Expand   bool     `json:"do_xlat"`
}

// set passes over "". FreeRADIUS reads escapes in a value, also one that it does not expand.
func (r Reply) set(name, text string) {
	if text != "" {
		r[name] = value{Value: []string{strings.ReplaceAll(text, `\`, `\\`)}, Operator: ":="}
	}
}

// Access is what a router is to give a subscriber, or why it is to give nothing.
type Access struct {
	Refusal string
	// Password is empty for one who is known by their MAC address.
	Password, Address, Mask        string
	DownloadKbps, UploadKbps       int
	InterimSeconds, TimeoutSeconds int
}

// Reply has a refusal's reason only for the RADIUS server's log: whoever asks has shown no password yet.
func (a *Access) Reply() Reply {
	r := Reply{}
	if r.set("request:Module-Failure-Message", a.Refusal); a.Refusal != "" {
		return r
	}
	if r.set("control:Cleartext-Password", a.Password); a.Password == "" {
		r.set("control:Auth-Type", "Accept")
	}
	r.set("reply:Mikrotik-Rate-Limit", RateLimit(a.UploadKbps, a.DownloadKbps))
	r.set("reply:Class", "0x"+hex.EncodeToString([]byte(classPrefix+RateLimit(a.UploadKbps, a.DownloadKbps))))
	r.set("reply:Framed-IP-Address", a.Address)
	r.set("reply:Framed-IP-Netmask", a.Mask)
	r.set("reply:Acct-Interim-Interval", strconv.Itoa(a.InterimSeconds))
	if a.TimeoutSeconds > 0 {
		r.set("reply:Session-Timeout", strconv.Itoa(a.TimeoutSeconds))
	}
	return r
}

// A router repeats the Class in its reports, which so say what it was granted.
const classPrefix = "teleops "

// RateLimit is as MikroTik takes it: the subscriber's upload comes first.
func RateLimit(uploadKbps, downloadKbps int) string {
	return rate(uploadKbps) + "/" + rate(downloadKbps)
}

func rate(kbps int) string {
	const perMega = 1000
	if kbps%perMega == 0 {
		return strconv.Itoa(kbps/perMega) + "M"
	}
	return strconv.Itoa(kbps) + "k"
}

// Client is a router, as the RADIUS server must know it.
type Client struct {
	Address, Secret string
	SignsRequests   bool
}

// Reply defines a dynamic client.
func (c *Client) Reply() Reply {
	r := Reply{}
	r.set("control:FreeRADIUS-Client-IP-Address", c.Address)
	r.set("control:FreeRADIUS-Client-Shortname", c.Address)
	r.set("control:FreeRADIUS-Client-Secret", c.Secret)
	r.set("control:FreeRADIUS-Client-Require-MA", map[bool]string{true: "yes", false: "no"}[c.SignsRequests])
	return r
}
