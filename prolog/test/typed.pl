dog(fido).
pet(fido).
