package radius

import (
	"context"
	"crypto/hmac"
	"crypto/md5"
	"errors"
	"fmt"
	"net"
	"time"

	wire "layeh.com/radius"
	"layeh.com/radius/rfc2865"
	"layeh.com/radius/rfc2866"
	"layeh.com/radius/rfc2869"
	"layeh.com/radius/rfc3576"
)

const (
	disconnectTimeout = 4 * time.Second
	resendAfter       = time.Second
)

// Target is the connection to end.
type Target struct{ Username, ID, Address string }

// Disconnect sends a Disconnect-Request (RFC 5176), and succeeds if the router has ended the connection or does not know it.
// Its errors are fit for the ISP's staff to read.
func Disconnect(ctx context.Context, hostAndPort, secret string, target Target) error {
	packet, err := disconnectRequest([]byte(secret), target)
	if err != nil {
		return fmt.Errorf("the request could not be made: %w", err)
	}
	ctx, cancel := context.WithTimeout(ctx, disconnectTimeout)
	defer cancel()
	answer, err := (&wire.Client{Retry: resendAfter, MaxPacketErrors: 1}).Exchange(ctx, packet, hostAndPort)
	if _, forged := errors.AsType[*wire.NonAuthenticResponseError](err); forged {
		return errors.New("the answer was not signed with the router's secret")
	}
	if err != nil {
		return errors.New("the router did not answer: check its secret and port, and that it accepts incoming requests")
	}
	if cause := rfc3576.ErrorCause_Get(answer); answer.Code != wire.CodeDisconnectACK && cause != rfc3576.ErrorCause_Value_SessionContextNotFound {
		return fmt.Errorf("the router refused, with the Error-Cause %d", cause)
	}
	return nil
}

// The Message-Authenticator is over the packet with itself and the authenticator zeroed. The library works out the latter afterwards.
func disconnectRequest(secret []byte, target Target) (*wire.Packet, error) {
	packet := wire.New(wire.CodeDisconnectRequest, secret)
	packet.Authenticator = [md5.Size]byte{}
	err := errors.Join(rfc2869.MessageAuthenticator_Set(packet, make([]byte, md5.Size)),
		rfc2865.UserName_SetString(packet, target.Username), rfc2866.AcctSessionID_SetString(packet, target.ID))
	if address := net.ParseIP(target.Address); address != nil {
		err = errors.Join(err, rfc2865.FramedIPAddress_Set(packet, address))
	}
	unsigned, marshalErr := packet.MarshalBinary()
	mac := hmac.New(md5.New, secret)
	mac.Write(unsigned)
	return packet, errors.Join(err, marshalErr, rfc2869.MessageAuthenticator_Set(packet, mac.Sum(nil)))
}
