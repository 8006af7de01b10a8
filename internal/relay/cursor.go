package relay

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"io"
	"time"

	"github.com/teleops/teleops/internal/fault"
)

// Cursor is a position in one order of a connection.
type Cursor struct {
	field string
	key   any
	id    string
}

// MarshalGQL writes the cursor as opaque text.
func (c Cursor) MarshalGQL(w io.Writer) {
	var key string
	switch value := c.key.(type) {
	case nil:
	case time.Time:
		key = value.Format(time.RFC3339Nano)
	default:
		key = fmt.Sprint(value)
	}
	packed, _ := json.Marshal([3]string{c.field, key, c.id}) //nolint:errchkjson // Strings always encode.
	_, _ = io.WriteString(w, `"`+base64.RawURLEncoding.EncodeToString(packed)+`"`)
}

// UnmarshalGQL reads what MarshalGQL wrote. PostgreSQL gives the key its type back.
func (c *Cursor) UnmarshalGQL(value any) error {
	text, _ := value.(string)
	var parts [3]string
	packed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil || json.Unmarshal(packed, &parts) != nil || parts[2] == "" {
		return fault.New(fault.InvalidInput, "CURSOR_INVALID", "must be a cursor that this list returned")
	}
	*c = Cursor{field: parts[0], key: parts[1], id: parts[2]}
	return nil
}
