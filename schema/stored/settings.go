package stored

import (
	"reflect"
)

// Over returns settings with those that are given in their place. Every field of T must be one that can be nil.
func Over[T any](given, settings T) *T {
	from, to := reflect.ValueOf(given), reflect.ValueOf(&settings).Elem()
	for i := range from.NumField() {
		if !from.Field(i).IsNil() {
			to.Field(i).Set(from.Field(i))
		}
	}
	return &settings
}
