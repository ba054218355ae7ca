(** * Two ways to compute with rationals

    Coq's integers are lists of bits, so long numbers are slow. Each check is written once for any [arithmetic]. It
    is tried with rounded numbers, and exactly if those do not decide it. *)

From Certlll Require Export Basics.

Record arithmetic := {
  number : Type;
  encloses : number -> Q -> Prop;
  inject : Q -> number;
  add : number -> number -> number;
  multiply : number -> number -> number;
  lower : number -> Q;
  upper : number -> Q;
  encloses_equal : forall a x y, x == y -> encloses a x -> encloses a y;
  inject_sound : forall x, encloses (inject x) x;
  add_sound : forall a b x y, encloses a x -> encloses b y -> encloses (add a b) (x + y);
  multiply_sound : forall a b x y, encloses a x -> encloses b y -> encloses (multiply a b) (x * y);
  bounds_sound : forall a x, encloses a x -> lower a <= x <= upper a }.

Definition exact : arithmetic.
Proof.
  refine {| number := Q; encloses := Qeq; inject := Qred; add a b := Qred (a + b); multiply a b := Qred (a * b);
            lower a := a; upper a := a |}; abstract (intros; rewrite ?Qred_correct, ?H, ?H0; lra).
Defined.

(** A center and a radius, as multiples of 2^-bits. *)
Section Rounded.
  Variable bits : N.
  Let places := Z.of_N bits.
  Let unit := Z.to_pos (Z.shiftl 1 places).

  Definition ball_encloses (a : Z * Z) (x : Q) : Prop := fst a - snd a # unit <= x <= fst a + snd a # unit.
  Definition ball_inject (x : Q) : Z * Z := (Z.shiftl (Qnum x) places / Zpos (Qden x), 1)%Z.
  Definition ball_add (a b : Z * Z) : Z * Z := (fst a + fst b, snd a + snd b)%Z.
  Definition ball_multiply (a b : Z * Z) : Z * Z :=
    (Z.shiftr (fst a * fst b) places,
     Z.shiftr (snd a * Z.abs (fst b) + snd b * (Z.abs (fst a) + snd a)) places + 2)%Z.

  Lemma unit_is_power : Zpos unit = (2 ^ places)%Z.
  Proof. unfold unit. rewrite Z.shiftl_1_l. apply Z2Pos.id, Z.pow_pos_nonneg; lia. Qed.

  Lemma ball_encloses_iff c r x :
    ball_encloses (c, r) x <-> Qabs (x * inject_Z (Zpos unit) - inject_Z c) <= inject_Z r.
  Proof.
    rewrite Qabs_Qle_condition. destruct x as [n d]. unfold ball_encloses, Qle. generalize unit. intros u.
    cbn -[Z.mul Z.add Z.opp Z.sub]. lia.
  Qed.

  Lemma ball_equal a x y : x == y -> ball_encloses a x -> ball_encloses a y.
  Proof. unfold ball_encloses. now intros ->. Qed.

  Lemma ball_inject_sound x : ball_encloses (ball_inject x) x.
  Proof.
    destruct x as [n d]. unfold ball_encloses, ball_inject, Qle. cbn [fst snd Qnum Qden].
    rewrite Z.shiftl_mul_pow2, <- unit_is_power by lia.
    generalize (Z.div_mod (n * Zpos unit) (Zpos d)) (Z.mod_pos_bound (n * Zpos unit) (Zpos d)). lia.
  Qed.

  Lemma ball_add_sound a b x y : ball_encloses a x -> ball_encloses b y -> ball_encloses (ball_add a b) (x + y).
  Proof.
    destruct a, b. unfold ball_add. cbn [fst snd]. rewrite !ball_encloses_iff, !Qabs_Qle_condition, !inject_Z_plus. lra.
  Qed.

  Lemma shift_bounds z : let u := inject_Z (Zpos unit) in
    inject_Z (Z.shiftr z places) * u <= inject_Z z <= inject_Z (Z.shiftr z places) * u + u.
  Proof.
    cbv zeta. rewrite <- inject_Z_mult, <- inject_Z_plus, <- !Zle_Qle, Z.shiftr_div_pow2, <- unit_is_power by lia.
    generalize (Z.div_mod z (Zpos unit)) (Z.mod_pos_bound z (Zpos unit)). lia.
  Qed.

  Lemma product_error X Y c d r s : Qabs (X - c) <= r -> Qabs (Y - d) <= s ->
    Qabs (X * Y - c * d) <= r * Qabs d + s * (Qabs c + r).
  Proof.
    intros HX HY. setoid_replace (X * Y - c * d) with ((X - c) * d + (Y - d) * (c + (X - c))) by ring.
    eapply Qle_trans; [apply Qabs_triangle|]. rewrite !Qabs_Qmult.
    generalize (Qabs_triangle c (X - c)) (Qabs_nonneg d) (Qabs_nonneg (Y - d)) (Qabs_nonneg (c + (X - c))). intros.
    apply Qplus_le_compat; nra.
  Qed.

  Lemma ball_multiply_sound a b x y :
    ball_encloses a x -> ball_encloses b y -> ball_encloses (ball_multiply a b) (x * y).
  Proof.
    destruct a as [c r], b as [d s]. unfold ball_multiply. cbn [fst snd]. rewrite !ball_encloses_iff.
    intros HX HY. pose proof (product_error _ _ _ _ _ _ HX HY) as error.
    pose proof (shift_bounds (c * d)) as center. pose proof (shift_bounds (r * Z.abs d + s * (Z.abs c + r))) as radius.
    cbv zeta in *. set (u := inject_Z (Zpos unit)) in *. assert (positive : 0 < u) by easy.
    set (c' := Z.shiftr (c * d) places) in *. set (r' := Z.shiftr _ places) in radius |- *.
    repeat rewrite ?inject_Z_plus, ?inject_Z_mult in *. change (inject_Z 2) with 2.
    change (Qabs (inject_Z ?z)) with (inject_Z (Z.abs z)) in error.
    apply Qabs_Qle_condition in error. apply Qabs_Qle_condition.
    split; apply (Qmult_le_r _ _ u positive); lra.
  Qed.

  Definition rounded : arithmetic :=
    {| number := Z * Z; encloses := ball_encloses; inject := ball_inject; add := ball_add; multiply := ball_multiply;
       lower a := fst a - snd a # unit; upper a := fst a + snd a # unit;
       encloses_equal := ball_equal; inject_sound := ball_inject_sound; add_sound := ball_add_sound;
       multiply_sound := ball_multiply_sound; bounds_sound := fun _ _ H => H |}.
End Rounded.
