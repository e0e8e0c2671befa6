(** Reads the states of a lower bound, and gives their terms at values for the counters. *)
From Surely Require Import Prelude Base.Polynomials Semantics.TermsOver Rules.LowerBound.Counters.
From Surely Require Import Rules.LowerBound.Towers Rules.LowerBound.Merging.

(** A state, with its terms and polynomials read. If it [evaluates], its wildcards may hold redexes
    when a copy begins. *)
Record template := {
  source :> GivenLowerBound.state; towers : list (nat * polynomial);
  body : term; outcome : option term;
  state_weight : polynomial; state_ceiling : polynomial; evaluates : bool }.

Definition most_counters : nat := 64.

Lemma variables_of_instance s t :
  variables (subst s t) = flat_map (fun x => variables (s x)) (variables t).
Proof.
  induction t as [x | f ts IH] using term_induction; simpl; [now rewrite app_nil_r |].
  induction ts as [|t ts IHts]; simpl in *; [reflexivity |].
  now rewrite flat_map_app, IH, IHts; auto.
Qed.

Lemma fits_symbol arity f ts : fits arity (Fun f ts) <->
  nth_error arity f = Some (length ts) /\ forall t, In t ts -> fits arity t.
Proof.
  exact (wf_fun {| arities := arity; rules := []; strategy := Full; starts := AllTerms |} f ts).
Qed.

Section States.
Variable c : setting.
Let first := length (signature c).

(** The term that a term with towers stands for. *)
Fixpoint expand (known : list (nat * polynomial)) (env : nat -> nat) (t : term) : term :=
  match t with
  | Var _ => t
  | Fun f ts =>
      let us := map (expand known env) ts in
      if f <? first then Fun f us else
      let (l, h) := nth (f - first) known (O, []) in
      wraps c l (number (bases c) env h) (hd (Var 0) us)
  end.

Fixpoint with_towers (known : list (nat * polynomial)) values (t : term) : result shape :=
  match t with
  | Var x => Ok (Wildcard x)
  | Fun f ts =>
      do parts <- map_all (with_towers known values) ts;
      if f <? first then Ok (Symbol f parts) else
      do (l, given) <- pick_at known (f - first);
      do h <- put_in (bases c) values given;
      require constant_part h <=? most_repetitions otherwise "a height exceeds the limit";
      Ok (tower c l h (hd Anything parts))
  end.

(** The term or the result of a state, at values for its counters. *)
Definition shape_at (s : template) values (t : term) : result shape :=
  do a <- with_towers (towers s) values t; Ok (merged c a).

Definition outcome_at (s : template) values : result (option shape) :=
  match outcome s with Some t => do a <- shape_at s values t; Ok (Some a) | None => Ok None end.

Definition read_tower (count : nat) (given : nat * polynomial) : result (nat * polynomial) :=
  do _ <- pick_at (layers c) (fst given);
  do h <- read_natural (bases c) count (snd given);
  Ok (fst given, h).

Definition read_outcome arity (t : term) (given : option flat_term) : result (option term) :=
  match given with
  | None => Ok None
  | Some flat =>
      do u <- read_term arity flat;
      let known := variables t in
      require forallb (fun x => mem x known) (variables u)
        otherwise "the result has an extra variable";
      Ok (Some u)
  end.

Definition read_template (given : GivenLowerBound.state) : result template :=
  let count := GivenLowerBound.counters given in
  require count <=? most_counters otherwise "the number of counters exceeds the limit";
  do known <- map_all (read_tower count) (GivenLowerBound.towers given);
  let arity := signature c ++ repeat 1%nat (length known) in
  do t <- read_term arity (GivenLowerBound.term given);
  require distinct (variables t) otherwise "the term of a state repeats a variable";
  do u <- read_outcome arity t (GivenLowerBound.result given);
  do w <- read_polynomial (bases c) count (GivenLowerBound.weight given);
  do top <- read_polynomial (bases c) count (GivenLowerBound.ceiling given);
  Ok {| source := given; towers := known; body := t; outcome := u;
        state_weight := w; state_ceiling := top;
        evaluates := if u then false else
          negb (existsb is_free (rules c)) && forallb (fun b => negb (repeats c (fst b))) known |}.

Definition term_at (s : template) env : term := expand (towers s) env (body s).

Record wf_template (s : template) : Prop := {
  heights_natural : forall l h, In (l, h) (towers s) -> is_natural (bases c) h = true;
  term_fits : forall env, fits (signature c) (term_at s env);
  may_evaluate : evaluates s = true ->
    outcome s = None /\ existsb is_free (rules c) = false /\
    forall env, NoDup (variables (term_at s env)) }.

Hypothesis Hc : wf_setting c.

Lemma subst_wraps s l n u : subst s (wraps c l n u) = wraps c l n (subst s u).
Proof using.
  induction n as [|n IH]; [reflexivity |].
  change (subst s (wrap c l (wraps c l n u)) = wrap c l (wraps c l n (subst s u))).
  unfold wrap. now rewrite subst_subst, IH.
Qed.

Lemma with_towers_sound (s : template) values inner outer fillings : wf_template s ->
  gives (bases c) inner values outer -> forall t a, with_towers (towers s) values t = Ok a ->
  denotes c inner fillings a (subst fillings (expand (towers s) outer t)).
Proof using Hc.
  intros Hs Hgives. induction t as [x | f ts IH] using term_induction; intros a H.
  { injection H as <-. constructor. }
  cbn [with_towers expand] in *. passed H as parts Hparts%map_all_ok.
  assert (Hts : Forall2 (denotes c inner fillings) parts
    (map (subst fillings) (map (expand (towers s) outer) ts))).
  { clear H. induction Hparts; constructor; simpl in IH; auto. }
  destruct (f <? first); [injection H as <-; now constructor |].
  passed H as [l given] Hgiven%pick_at_ok. passed H as h Hh. required H as _. injection H as <-.
  rewrite (nth_error_nth _ _ _ Hgiven), subst_wraps. apply (denotes_tower_of c Hc). constructor.
  - rewrite (put_in_sound _ _ _ _ _ _ Hh Hgives).
    apply whole_to_nat, natural_whole, (heights_natural s Hs l), (nth_error_In _ _ Hgiven).
  - destruct ts; inversion Hts; [constructor | assumption].
Qed.

Lemma shape_at_sound (s : template) values inner outer fillings t a : wf_template s ->
  gives (bases c) inner values outer -> shape_at s values t = Ok a ->
  denotes c inner fillings a (subst fillings (expand (towers s) outer t)).
Proof using Hc.
  unfold shape_at. intros Hs Hgives H. passed H as b Hb. injection H as <-.
  apply (denotes_merged c Hc). exact (with_towers_sound s _ _ _ _ Hs Hgives _ _ Hb).
Qed.

(** An induction over the terms whose symbols are those of the signature and the towers. *)
Lemma tower_induction (known : list (nat * polynomial)) env (P : term -> term -> Prop) :
  (forall x, P (Var x) (Var x)) ->
  (forall f ts, nth_error (signature c) f = Some (length ts) ->
     (forall t, In t ts -> P t (expand known env t)) ->
     P (Fun f ts) (Fun f (map (expand known env) ts))) ->
  (forall f t u l h n, In (l, h) known -> P t u -> P (Fun f [t]) (wraps c l n u)) ->
  forall t, fits (signature c ++ repeat 1%nat (length known)) t -> P t (expand known env t).
Proof using.
  intros Hvar Hsymbol Htower.
  induction t as [x | f ts IH] using term_induction; [intros _; apply Hvar |].
  intros [Hf Hts]%fits_symbol. cbn [expand]. destruct (Nat.ltb_spec f first) as [Hlt | Hge].
  - rewrite nth_error_app1 in Hf by assumption. auto.
  - rewrite nth_error_app2 in Hf by assumption. fold first in Hf.
    assert (Hknown : In (nth (f - first) known (O, [])) known).
    { apply nth_In. rewrite <- (repeat_length 1%nat (length known)). apply nth_error_Some.
      congruence. }
    apply nth_error_In, repeat_spec in Hf. destruct ts as [|t [|]]; try discriminate.
    destruct (nth (f - first) known (O, [])) as [l h]. apply (Htower _ _ _ l h _ Hknown).
    simpl in *. auto.
Qed.

Lemma expand_fits known env t :
  fits (signature c ++ repeat 1%nat (length known)) t -> fits (signature c) (expand known env t).
Proof using Hc.
  apply (tower_induction known env (fun _ u => fits (signature c) u)).
  - now intros x f ts [[=] | []].
  - intros f ts Hf IH. apply fits_symbol. rewrite map_length. split; [assumption |].
    intros u (v & <- & Hv)%in_map_iff. auto.
  - intros _ _ u l _ n _ Hu. induction n as [|n IH]; [assumption |].
    apply (wf_instance
      {| arities := signature c; rules := []; strategy := Full; starts := AllTerms |});
      [apply (layer_fits c Hc) | easy].
Qed.

Lemma expand_variables known env t : (forall l h, In (l, h) known -> repeats c l = false) ->
  fits (signature c ++ repeat 1%nat (length known)) t ->
  variables (expand known env t) = variables t.
Proof using Hc.
  intros Honce.
  apply (tower_induction known env (fun t u => variables u = variables t)); [easy | |].
  - intros f ts _ IH. simpl. rewrite !flat_map_concat_map, map_map. f_equal. now apply map_ext_in.
  - intros f v u l h n E%Honce%(single_variable c l Hc) Hu. simpl. rewrite app_nil_r, <- Hu.
    induction n as [|n IH]; [reflexivity |].
    change (wraps c l (S n) u) with (wrap c l (wraps c l n u)).
    unfold wrap. rewrite variables_of_instance, E. simpl. now rewrite app_nil_r.
Qed.

Theorem read_template_wf given s : read_template given = Ok s -> wf_template s.
Proof using Hc.
  unfold read_template. cbv zeta. intros H. required H as _. passed H as known Hknown%map_all_ok.
  passed H as t Ht%read_term_fits. required H as Hlinear%distinct_nodup. passed H as u _.
  passed H as w _. passed H as top _. injection H as <-. split; unfold term_at; simpl.
  - intros l h Hin. clear Ht. induction Hknown as [|b b' bs known Hb _ IH]; [easy |].
    destruct Hin as [-> | Hin]; [| auto]. unfold read_tower, read_natural in Hb. passed Hb as ? _.
    passed Hb as p Hp. injection Hb as _ <-. passed Hp as q _. required Hp as Hq. congruence.
  - intros env. now apply expand_fits.
  - destruct u; [easy |]. intros [Hfree%negb_true_iff Honce]%andb_true_iff.
    repeat split; [assumption |]. intros env. rewrite expand_variables; try assumption.
    rewrite forallb_forall in Honce. now intros l h Hl%Honce%negb_true_iff.
Qed.
End States.
