package isp

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/teleops/teleops/ent/subscriber"
	"github.com/teleops/teleops/internal/fault"
	"github.com/teleops/teleops/internal/relay"
	"github.com/teleops/teleops/internal/validate"
	"github.com/teleops/teleops/store"
)

const (
	passwordLength, leastChosenLength = 16, 8
	// It has none that look alike, and 16 of them are 92 bits.
	passwordCharacters = "abcdefghijkmnpqrstuvwxyzABCDEFGHJKLMNPQRSTUVWXYZ23456789"
)

var (
	usernamePattern = regexp.MustCompile(`^[a-z0-9][a-z0-9._@-]{2,63}$`)
	// Routers and their clients disagree on anything else.
	passwordPattern = regexp.MustCompile(`^[!-~]([ -~]{0,62}[!-~])?$`)
	macPattern      = regexp.MustCompile(`^(?:[0-9A-F]{2}[:-]){5}[0-9A-F]{2}$|^(?:[0-9A-F]{4}[.-]){2}[0-9A-F]{4}$|^[0-9A-F]{6}-?[0-9A-F]{6}$`)
	plainWord       = regexp.MustCompile(`[a-z0-9]+`)
	accent          = regexp.MustCompile(`[\pM'’]`)
)

// ConnectionInput is how a subscriber is to be connected. Within one type, what is left out stays.
type ConnectionInput struct {
	Type                  subscriber.ConnectionType
	MACAddress, IPAddress *string
	StaticAddress         *bool
	Username, Password    *string
}

// readMAC returns it as AA:BB:CC:DD:EE:FF, however a router or a person writes it.
func readMAC(text string) (string, bool) {
	if text = strings.ToUpper(strings.TrimSpace(text)); !macPattern.MatchString(text) {
		return "", false
	}
	digits := strings.NewReplacer(":", "", "-", "", ".", "").Replace(text)
	return strings.Join([]string{digits[:2], digits[2:4], digits[4:6], digits[6:8], digits[8:10], digits[10:]}, ":"), true
}

// noteUsername puts it in lower case.
func noteUsername(faults *fault.Fields, path string, name *string) {
	*name = strings.ToLower(strings.TrimSpace(*name))
	if _, isMAC := readMAC(*name); isMAC && strings.Trim(*name, "0123456789") != "" || !usernamePattern.MatchString(*name) {
		faults.Add(path, "USERNAME_INVALID", "must be 3 to 64 Latin letters, digits and . _ @ -, start with a letter or digit, and not look like a MAC address")
	}
}

func notePassword(faults *fault.Fields, path, password string, least int) {
	if len(password) < least || !passwordPattern.MatchString(password) {
		faults.Add(path, "NETWORK_PASSWORD_INVALID", "must be {least} to 64 printable ASCII characters, with no space at either end", least)
	}
}

func (input *ConnectionInput) check() (faults fault.Fields) {
	validate.BlankToNil(&input.IPAddress)
	validate.BlankToNil(&input.Username)
	validate.Trim(input.MACAddress)
	isPPPoE := input.Type == subscriber.ConnectionTypePPPOE
	for _, only := range []struct {
		path           string
		given, allowed bool
	}{
		{"macAddress", relay.Deref(input.MACAddress) != "", !isPPPoE}, {"ipAddress", input.IPAddress != nil, input.Type != subscriber.ConnectionTypeDYNAMIC},
		{"staticAddress", input.StaticAddress != nil, isPPPoE}, {"username", input.Username != nil, isPPPoE}, {"password", input.Password != nil, isPPPoE},
	} {
		if only.given && !only.allowed {
			faults.Add(only.path, "NOT_FOR_CONNECTION_TYPE", "is not for a connection of the type {type}", input.Type)
		}
	}
	if text := relay.Deref(input.MACAddress); text != "" {
		var ok bool
		if *input.MACAddress, ok = readMAC(text); !ok {
			faults.Add("macAddress", "MAC_ADDRESS_INVALID", "must be one such as 02:00:5E:10:20:30")
		}
	}
	if _, ok := hostAddress(relay.Deref(input.IPAddress)); input.IPAddress != nil && !ok {
		faults.Add("ipAddress", "IP_ADDRESS_INVALID", "must be an IPv4 address")
	}
	if input.Username != nil {
		noteUsername(&faults, "username", input.Username)
	}
	if input.Password != nil {
		notePassword(&faults, "password", *input.Password, 1) // It may be in their router already.
	}
	return faults
}

// ChangeConnectionInput gives a subscriber another type of connection, or changes theirs.
type ChangeConnectionInput struct {
	IdempotencyKey *string
	SubscriberID   string
	Connection     *ConnectionInput
}

// ChangeConnection releases what the new type has no use for.
func (s *Service) ChangeConnection(ctx context.Context, input ChangeConnectionInput) (*SubscriberResult, error) {
	return store.Once(ctx, s.db, relay.Deref(input.IdempotencyKey), func(ctx context.Context) (*SubscriberResult, error) {
		var password *string
		who, err := s.manage(ctx, input.SubscriberID, errand{mutation: "changeConnection", takesAddress: true}, func(ctx context.Context, v *visit) (err error) {
			var faults fault.Fields
			faults.Include("connection", input.Connection.check())
			if faults != nil {
				return faults.Err()
			}
			password, err = v.connect(ctx, input.Connection)
			if err != nil {
				return err
			}
			return v.dropOnline(ctx)
		})
		return &SubscriberResult{Subscriber: who, Password: password}, err
	})
}

// connect takes an input that has been checked, and returns the password if it made one. The pool must be locked.
func (v *visit) connect(ctx context.Context, input *ConnectionInput) (made *string, err error) {
	if err := v.fitAddress(ctx, input); err != nil {
		return nil, err
	}
	update := v.who.Update().SetConnectionType(input.Type)
	if input.Type != subscriber.ConnectionTypePPPOE {
		if input.MACAddress != nil && *input.MACAddress == "" {
			update.ClearMACAddress()
		} else {
			update.SetNillableMACAddress(input.MACAddress)
		}
		return nil, cmp.Or(v.dropRequest(ctx), v.save(ctx, update.ClearUsername().ClearSealedPassword()))
	}
	name := cmp.Or(input.Username, v.who.Username)
	if name == nil {
		if name, err = v.freeUsername(ctx); err != nil {
			return nil, err
		}
	}
	if input.Password == nil && len(v.who.SealedPassword) == 0 {
		made = new(newPassword())
	}
	if password := cmp.Or(input.Password, made); password != nil {
		update.SetSealedPassword(v.config.Keys.Seal([]byte(*password), v.who.ID))
	}
	return made, v.save(ctx, update.SetUsername(*name).ClearMACAddress())
}

func (v *visit) fitAddress(ctx context.Context, input *ConnectionInput) error {
	held, err := v.heldAddress(ctx)
	kept := held != nil && input.Type == v.who.ConnectionType
	wanted := input.Type == subscriber.ConnectionTypeSTATIC || input.IPAddress != nil || *cmp.Or(input.StaticAddress, &kept)
	if err != nil || held != nil && wanted && held.Address == *cmp.Or(input.IPAddress, &held.Address) {
		return err
	}
	if held != nil {
		err = v.releaseAddress(ctx)
	}
	if err != nil || !wanted {
		return err
	}
	return v.assignAddress(ctx, input.IPAddress)
}

// plainWords returns a name's words in lower-case Latin letters and digits, without their accents.
func plainWords(name string) []string {
	return plainWord.FindAllString(accent.ReplaceAllString(norm.NFKD.String(strings.ToLower(name)), ""), -1)
}

// freeUsername gives Asha Rao at North asha.rao.north, and her namesake asha.rao2.north. A name in another script gives way to the phone number's end.
func (v *visit) freeUsername(ctx context.Context) (*string, error) {
	pos, err := v.who.QueryPointOfSale().Only(ctx)
	if err != nil {
		return nil, err
	}
	words := plainWords(v.who.Name)
	if len(words) > 2 {
		words = []string{words[0], words[len(words)-1]}
	}
	stem := cmp.Or(strings.TrimRight(fmt.Sprintf("%.30s", strings.Join(words, ".")), "."), "user"+v.who.Phone[len(v.who.Phone)-4:])
	taken, err := v.db.Subscriber.Query().Where(subscriber.TenantID(pos.TenantID), subscriber.UsernameHasPrefix(stem)).Select(subscriber.FieldUsername).Strings(ctx)
	isTaken, name := relay.Index(taken, strings.Clone), stem+"."+pos.Code
	for n := 2; isTaken[name] != "" || macPattern.MatchString(strings.ToUpper(name)); n++ {
		name = fmt.Sprintf("%s%d.%s", stem, n, pos.Code)
	}
	return &name, err
}

func newPassword() string {
	var password []byte
	for random := make([]byte, 1); len(password) < passwordLength; {
		if _, _ = rand.Read(random); int(random[0]) < len(passwordCharacters) { // It never fails.
			password = append(password, passwordCharacters[random[0]])
		}
	}
	return string(password)
}

// ResetPPPoEPassword makes a new one, for a subscriber who has lost theirs.
func (s *Service) ResetPPPoEPassword(ctx context.Context, id string, idempotencyKey *string) (*SubscriberResult, error) {
	return store.Once(ctx, s.db, relay.Deref(idempotencyKey), func(ctx context.Context) (*SubscriberResult, error) {
		password := newPassword()
		who, err := s.manage(ctx, id, errand{mutation: "resetPPPoEPassword"}, func(ctx context.Context, v *visit) error {
			return v.setCredentials(ctx, *v.who.Username, password)
		})
		return &SubscriberResult{Subscriber: who, Password: &password}, err
	})
}

// setCredentials also puts off the network whoever is on it with the old ones.
func (v *visit) setCredentials(ctx context.Context, username, password string) error {
	if err := v.save(ctx, v.who.Update().SetUsername(username).SetSealedPassword(v.config.Keys.Seal([]byte(password), v.who.ID))); err != nil {
		return err
	}
	return v.dropOnline(ctx)
}
