package webhooks

import (
	"crypto/tls"
	"errors"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"os"
	"slices"
	"strings"
	"syscall"
	"time"

	"github.com/teleops/teleops/internal/fault"
)

const attemptTimeout = 15 * time.Second

var (
	// Of IPv6, only this is given out for the internet.
	globalIPv6 = netip.MustParsePrefix("2000::/3")
	// These are not public, though package netip takes them for global. Some wrap an IPv4 address of any kind.
	special = []netip.Prefix{
		netip.MustParsePrefix("0.0.0.0/8"), netip.MustParsePrefix("100.64.0.0/10"), netip.MustParsePrefix("192.0.0.0/24"),
		netip.MustParsePrefix("198.18.0.0/15"), netip.MustParsePrefix("240.0.0.0/4"), netip.MustParsePrefix("2001::/23"), netip.MustParsePrefix("2002::/16"),
	}
	errNotPublic = errors.New("its address is private, loopback or link-local, and the operator has not allowed that network")
)

// MayDial reports whether an address is public, or in one of the networks that the operator allows.
func MayDial(address netip.Addr, allowed []netip.Prefix) bool {
	address = address.Unmap().WithZone("")
	has := func(network netip.Prefix) bool { return network.Contains(address) }
	return slices.ContainsFunc(allowed, has) ||
		address.IsGlobalUnicast() && !address.IsPrivate() && !slices.ContainsFunc(special, has) && (address.Is4() || has(globalIPv6))
}

// refusePrivate tells a person at once of an address that plainly cannot be dialled. It passes over nil.
func (s *Service) refusePrivate(address *string) error {
	if address == nil {
		return nil
	}
	target, err := url.Parse(strings.TrimSpace(*address))
	if err != nil {
		return fault.Invalid("url", "WEBHOOK_URL_INVALID", "is not an address")
	}
	host := target.Hostname()
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	if literal, err := netip.ParseAddr(host); err == nil && !MayDial(literal, s.allowed) {
		return fault.Invalid("url", "WEBHOOK_URL_PRIVATE", "cannot be used: {problem}", errNotPublic)
	}
	return nil
}

// newClient judges the address that is really dialled, so a name cannot resolve to one thing when it is checked and another when it is used.
// It takes no proxy and follows no redirect, which would dial for it.
func newClient(allowed []netip.Prefix) *http.Client {
	dialer := &net.Dialer{Control: func(_, address string, _ syscall.RawConn) error {
		if target, err := netip.ParseAddrPort(address); err != nil || !MayDial(target.Addr(), allowed) {
			return errNotPublic
		}
		return nil
	}}
	return &http.Client{
		Timeout:       attemptTimeout,
		Transport:     &http.Transport{DialContext: dialer.DialContext, IdleConnTimeout: time.Minute, MaxIdleConns: 100, MaxResponseHeaderBytes: 64 << 10},
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
	}
}

// whyFailed words a failure with nothing of the installation's own network, such as its name server.
func whyFailed(err error) string {
	_, unknownName := errors.AsType[*net.DNSError](err)
	_, badCertificate := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, errNotPublic):
		return errNotPublic.Error()
	case unknownName:
		return "its name could not be resolved"
	case badCertificate:
		return "its TLS certificate is not valid"
	case os.IsTimeout(err):
		return "it did not answer within " + attemptTimeout.String()
	}
	return "the connection failed"
}
