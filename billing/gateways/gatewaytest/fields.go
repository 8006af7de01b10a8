package gatewaytest

import (
	"net/http"
	"net/url"
	"path"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/tidwall/gjson"
)

// fields are the leaves of a request's query, form or JSON, by names such as line_items.0.quantity.
type fields map[string]gjson.Result

func readFields(r *http.Request, body []byte, isForm bool) (read fields, complaint string) {
	read = fields{}
	read.addForm(r.URL.Query())
	contentType := r.Header.Get("Content-Type")
	switch {
	case len(body) == 0:
	case isForm:
		form, err := url.ParseQuery(string(body))
		if err != nil || contentType != "application/x-www-form-urlencoded" {
			return nil, "The body must be a form."
		}
		read.addForm(form)
	case contentType != "application/json" || !gjson.ValidBytes(body) || !gjson.ParseBytes(body).IsObject():
		return nil, "The body must be a JSON object."
	default:
		read.addJSON("", gjson.ParseBytes(body))
	}
	return read, ""
}

func (f fields) addForm(form url.Values) {
	dotted := strings.NewReplacer("[", ".", "]", "")
	for name := range form {
		f[dotted.Replace(name)] = gjson.Result{Type: gjson.String, Str: form.Get(name)}
	}
}

func (f fields) addJSON(prefix string, parent gjson.Result) {
	parent.ForEach(func(key, value gjson.Result) bool {
		// PayPal's webhook_event is somebody else's JSON, and is kept whole.
		if name := prefix + key.String(); value.Type == gjson.JSON && name != "webhook_event" {
			f.addJSON(name+".", value)
		} else {
			f[name] = value
		}
		return true
	})
}

func (f fields) check(route route) (complaint string) {
	for name := range strings.FieldsSeq(route.required) {
		if !f.has(name) {
			return "The " + name + " field is required."
		}
	}
	allowed := strings.Fields(route.required + " " + route.optional)
	for name := range f {
		if !slices.ContainsFunc(allowed, func(pattern string) bool { matches, _ := path.Match(pattern, name); return matches }) {
			return name + " is/are not required and should not be sent"
		}
		if f.text(name) == "" {
			return "The " + name + " field must not be empty."
		}
	}
	return ""
}

func (f fields) has(name string) bool { return f[name].Exists() }

func (f fields) text(name string) string { return f[name].String() }

func (f fields) number(name string) int64 { return f[name].Int() }

func (f fields) longerThan(name string, most int) bool {
	return utf8.RuneCountInString(f.text(name)) > most
}

// under returns the pairs of an object such as notes.
func (f fields) under(parent string) map[string]string {
	pairs := map[string]string{}
	for name := range f {
		if key, inside := strings.CutPrefix(name, parent+"."); inside {
			pairs[key] = f.text(name)
		}
	}
	return pairs
}

// isAhead passes a time that is absent.
func (c *call) isAhead(name string, least, most time.Duration) bool {
	ahead := time.Unix(c.fields.number(name), 0).Sub(c.servers.now())
	return !c.fields.has(name) || ahead >= least && ahead <= most
}
