package isp

import (
	"encoding/binary"
	"fmt"
	"net"
	"net/netip"
	"strconv"
	"strings"

	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
)

const (
	addressesPerCall = 4096
	addressBits      = 32
)

// AddIPAddressesInput is one address, a range or a CIDR block, with the settings that they share.
type AddIPAddressesInput struct {
	IdempotencyKey *string
	PointOfSaleID  *string
	Addresses      string   `validate:"line,max=100"`
	Mask, Gateway  *string  `validate:"omitnil,line,max=20"`
	DNS            []string `validate:"max=4,dive,max=45"`
	Reserved       bool
}

// block is addresses that have been checked.
type block struct {
	addresses []netip.Addr
	mask      string
	gateway   *string
	dns       []string
}

func numberOf(address netip.Addr) int64 { return int64(binary.BigEndian.Uint32(address.AsSlice())) }

// hostAddress reads an IPv4 address that a host can have.
func hostAddress(text string) (netip.Addr, bool) {
	const firstMulticast = 224
	address, err := netip.ParseAddr(strings.TrimSpace(text))
	return address, err == nil && address.Is4() && address.As4()[0] != 0 && address.As4()[0] < firstMulticast
}

func lastOf(network netip.Prefix) netip.Addr {
	last := network.Masked().Addr().As4()
	for i, bits := range net.CIDRMask(network.Bits(), addressBits) {
		last[i] |= ^bits
	}
	return netip.AddrFrom4(last)
}

// readSpan also takes a range whose end is only its last number. The bits are those of a CIDR block, or else all.
func readSpan(text string) (first, last netip.Addr, bits int, ok bool) {
	if network, err := netip.ParsePrefix(strings.ReplaceAll(text, " ", "")); err == nil && network.Addr().Is4() {
		first, ok = hostAddress(network.Masked().Addr().String())
		return first, lastOf(network), network.Bits(), ok
	}
	from, until, isRange := strings.Cut(strings.ReplaceAll(text, "–", "-"), "-")
	if !isRange {
		until = from
	} else if !strings.Contains(until, ".") {
		until = from[:strings.LastIndex(from, ".")+1] + strings.TrimSpace(until)
	}
	first, firstOK := hostAddress(from)
	last, lastOK := hostAddress(until)
	return first, last, addressBits, firstOK && lastOK && !last.Less(first)
}

// readMask takes 255.255.255.0, 24 or /24.
func readMask(text string) (bits int, ok bool) {
	if mask, err := netip.ParseAddr(text); err == nil {
		bits, size := net.IPMask(mask.AsSlice()).Size()
		return bits, size == addressBits && bits > 0
	}
	bits, err := strconv.Atoi(strings.TrimPrefix(text, "/"))
	return bits, err == nil && bits > 0 && bits <= addressBits
}

// read leaves out the gateway, and the first and last address of a network.
func (input AddIPAddressesInput) read() (*block, error) {
	validate.BlankToNil(&input.Mask)
	validate.BlankToNil(&input.Gateway)
	b, faults := &block{dns: []string{}}, validate.Struct(input)
	first, last, bits, ok := readSpan(input.Addresses)
	if !ok || first.IsLoopback() || last.IsLoopback() {
		faults.Add("addresses", "IP_RANGE_INVALID", "must be IPv4, such as 10.0.0.5, 10.0.0.5-10.0.0.20 or 10.0.0.0/24")
	} else if numberOf(last)-numberOf(first) >= addressesPerCall {
		return nil, fault.OverLimit("addresses", addressesPerCall, "TOO_MANY_IP_ADDRESSES", "{maximum} addresses can be added at a time", addressesPerCall)
	}
	if input.Mask != nil {
		if bits, ok = readMask(*input.Mask); !ok {
			faults.Add("mask", "IP_MASK_INVALID", "must be a mask such as 255.255.255.0, or its length")
		}
	}
	for i, text := range input.DNS {
		server, err := netip.ParseAddr(strings.TrimSpace(text))
		if b.dns = append(b.dns, server.String()); err != nil {
			faults.Add(fmt.Sprint("dns.", i), "IP_ADDRESS_INVALID", "must be an IP address")
		}
	}
	if faults != nil {
		return nil, faults.Err()
	}
	b.mask = net.IP(net.CIDRMask(bits, addressBits)).String()
	return b, b.fill(first, last, bits, input.Gateway)
}

func (b *block) fill(first, last netip.Addr, bits int, gatewayText *string) error {
	network := netip.PrefixFrom(first, bits).Masked()
	gateway, ok := hostAddress(relay.Deref(gatewayText))
	switch {
	case bits < addressBits && !network.Contains(last):
		return fault.Invalid("mask", "IP_OUTSIDE_MASK", "makes the network {network}, which must have all of the addresses", network)
	case gatewayText == nil:
	case !ok:
		return fault.Invalid("gateway", "IP_ADDRESS_INVALID", "must be an IPv4 address")
	case bits < addressBits && !network.Contains(gateway):
		return fault.Invalid("gateway", "GATEWAY_OUTSIDE_NETWORK", "must be in the network {network}", network)
	default:
		b.gateway = new(gateway.String())
	}
	for address := first; !last.Less(address); address = address.Next() {
		if isEdge := address == network.Addr() || address == lastOf(network); address != gateway && (!isEdge || bits >= addressBits-1) {
			b.addresses = append(b.addresses, address)
		}
	}
	if b.addresses == nil {
		return fault.Invalid("addresses", "NO_USABLE_IP_ADDRESS", "has none that is not the network's own, its broadcast address or the gateway")
	}
	return nil
}
